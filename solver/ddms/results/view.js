// Draws `mesh` far to near on a plain canvas, which works where WebGL is switched off.
const canvas = document.getElementById("view");
const pen = canvas.getContext("2d");
const camera = { yaw: 1.05, pitch: 0.4, zoom: 1 };

function projected() {
  const [cy, sy] = [Math.cos(camera.yaw), Math.sin(camera.yaw)];
  const [cp, sp] = [Math.cos(camera.pitch), Math.sin(camera.pitch)];
  const scale = 0.95 * canvas.width * camera.zoom;
  return mesh.ice.map((_, vertex) => {
    const [x, y, z] = mesh.points.slice(3 * vertex, 3 * vertex + 3);
    const near = z * cy - x * sy;
    return [
      canvas.width / 2 + scale * (x * cy + z * sy),
      canvas.height / 2 - scale * (y * cp - near * sp),
      scale * (y * sp + near * cp),
    ];
  });
}

function colour([a, b, c], ice) {
  const [u, v] = [b.map((value, axis) => value - a[axis]), c.map((value, axis) => value - a[axis])];
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const light = 0.55 + 0.45 * Math.abs(normal[2]) / (Math.hypot(...normal) || 1);
  return shade(ice, light);
}

function shade(ice, light) {
  const blue = Math.sqrt(ice);
  return `rgb(${[215 - 205 * blue, 219 - 109 * blue, 225 - 5 * blue].map((part) => part * light)})`;
}

function draw() {
  const places = projected();
  const faces = [];
  for (let first = 0; first < mesh.cells.length; first += 3) {
    const vertices = mesh.cells.slice(first, first + 3);
    const corners = vertices.map((vertex) => places[vertex]);
    const ice = vertices.reduce((sum, vertex) => sum + mesh.ice[vertex] / 3, 0);
    faces.push({ corners, ice, depth: corners[0][2] + corners[1][2] + corners[2][2] });
  }
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.lineJoin = "round";
  for (const { corners, ice } of faces.sort((one, other) => one.depth - other.depth)) {
    pen.fillStyle = pen.strokeStyle = colour(corners, ice);
    pen.beginPath();
    corners.forEach(([x, y]) => pen.lineTo(x, y));
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
  drawScale();
}

function drawScale() {
  const [left, top, width, height] = [24, canvas.height - 46, 240, 14];
  for (let column = 0; column < width; column++) {
    pen.fillStyle = shade(column / (width - 1), 1);
    pen.fillRect(left + column, top, 1, height);
  }
  pen.fillStyle = "#1f2933";
  pen.font = "14px sans-serif";
  pen.textAlign = "center";
  pen.fillText(`${mesh.name} thickness, mm`, left + width / 2, top - 6);
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    pen.fillText(Number((share * mesh.thickest).toPrecision(3)), left + share * width, top + height + 16);
  }
}

let pending = 0;
function redraw() {
  cancelAnimationFrame(pending);
  pending = requestAnimationFrame(draw);
}

canvas.addEventListener("pointermove", (event) => {
  if (!event.buttons) return;
  camera.yaw += event.movementX / 150;
  camera.pitch += event.movementY / 150;
  redraw();
});
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  camera.zoom *= Math.exp(-event.deltaY / 500);
  redraw();
});
draw();
