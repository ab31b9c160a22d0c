<?xml version="1.0" encoding="UTF-8" ?>
<precice-configuration>
  <log>
    <sink type="stream" output="stdout" filter="%Severity% > info" enabled="true" />
  </log>

  <data:vector name="Wall-Shear" />
  <data:scalar name="Pressure" />
  <data:scalar name="Impingement-Flux" />
  <data:scalar name="Convection-Coefficient" />
  <data:scalar name="Recovery-Temperature" />
  <data:vector name="Displacement" />

  <mesh name="Fluid-Mesh" dimensions="3">
    <use-data name="Wall-Shear" />
    <use-data name="Pressure" />
    <use-data name="Impingement-Flux" />
    <use-data name="Convection-Coefficient" />
    <use-data name="Recovery-Temperature" />
    <use-data name="Displacement" />
  </mesh>

  <mesh name="Ice-Mesh" dimensions="3">
    <use-data name="Wall-Shear" />
    <use-data name="Pressure" />
    <use-data name="Impingement-Flux" />
    <use-data name="Convection-Coefficient" />
    <use-data name="Recovery-Temperature" />
    <use-data name="Displacement" />
  </mesh>

  <participant name="Fluid">
    <provide-mesh name="Fluid-Mesh" />
    <receive-mesh name="Ice-Mesh" from="Ice" />
    <write-data name="Wall-Shear" mesh="Fluid-Mesh" />
    <write-data name="Pressure" mesh="Fluid-Mesh" />
    <write-data name="Impingement-Flux" mesh="Fluid-Mesh" />
    <write-data name="Convection-Coefficient" mesh="Fluid-Mesh" />
    <write-data name="Recovery-Temperature" mesh="Fluid-Mesh" />
    <read-data name="Displacement" mesh="Fluid-Mesh" />
    <mapping:nearest-neighbor
      direction="read"
      from="Ice-Mesh"
      to="Fluid-Mesh"
      constraint="consistent" />
  </participant>

  <participant name="Ice">
    <provide-mesh name="Ice-Mesh" />
    <receive-mesh name="Fluid-Mesh" from="Fluid" />
    <read-data name="Wall-Shear" mesh="Ice-Mesh" />
    <read-data name="Pressure" mesh="Ice-Mesh" />
    <read-data name="Impingement-Flux" mesh="Ice-Mesh" />
    <read-data name="Convection-Coefficient" mesh="Ice-Mesh" />
    <read-data name="Recovery-Temperature" mesh="Ice-Mesh" />
    <write-data name="Displacement" mesh="Ice-Mesh" />
    <mapping:nearest-neighbor
      direction="read"
      from="Fluid-Mesh"
      to="Ice-Mesh"
      constraint="consistent" />
  </participant>

  <m2n:sockets acceptor="Fluid" connector="Ice" exchange-directory=".." />

  <coupling-scheme:serial-explicit>
    <participants first="Fluid" second="Ice" />
    <max-time value="360" />
    <time-window-size value="120" />
    <exchange data="Wall-Shear" mesh="Fluid-Mesh" from="Fluid" to="Ice" />
    <exchange data="Pressure" mesh="Fluid-Mesh" from="Fluid" to="Ice" />
    <exchange data="Impingement-Flux" mesh="Fluid-Mesh" from="Fluid" to="Ice" />
    <exchange data="Convection-Coefficient" mesh="Fluid-Mesh" from="Fluid" to="Ice" />
    <exchange data="Recovery-Temperature" mesh="Fluid-Mesh" from="Fluid" to="Ice" />
    <exchange data="Displacement" mesh="Ice-Mesh" from="Ice" to="Fluid" />
  </coupling-scheme:serial-explicit>
</precice-configuration>
