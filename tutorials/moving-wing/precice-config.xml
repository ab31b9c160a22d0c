<?xml version="1.0" encoding="UTF-8" ?>
<precice-configuration>
  <log>
    <sink type="stream" output="stdout" filter="%Severity% > info" enabled="true" />
  </log>

  <data:vector name="Stress" />
  <data:vector name="Displacement" />

  <mesh name="Fluid-Mesh-Centers" dimensions="3">
    <use-data name="Stress" />
  </mesh>

  <mesh name="Fluid-Mesh-Nodes" dimensions="3">
    <use-data name="Displacement" />
  </mesh>

  <mesh name="Ice-Mesh" dimensions="3">
    <use-data name="Stress" />
    <use-data name="Displacement" />
  </mesh>

  <participant name="Fluid">
    <provide-mesh name="Fluid-Mesh-Centers" />
    <provide-mesh name="Fluid-Mesh-Nodes" />
    <receive-mesh name="Ice-Mesh" from="Ice" />
    <write-data name="Stress" mesh="Fluid-Mesh-Centers" />
    <read-data name="Displacement" mesh="Fluid-Mesh-Nodes" />
    <mapping:nearest-projection
      direction="read"
      from="Ice-Mesh"
      to="Fluid-Mesh-Nodes"
      constraint="consistent" />
  </participant>

  <participant name="Ice">
    <provide-mesh name="Ice-Mesh" />
    <receive-mesh name="Fluid-Mesh-Centers" from="Fluid" />
    <read-data name="Stress" mesh="Ice-Mesh" />
    <write-data name="Displacement" mesh="Ice-Mesh" />
    <mapping:rbf-pum-direct
      direction="read"
      from="Fluid-Mesh-Centers"
      to="Ice-Mesh"
      constraint="consistent">
      <basis-function:volume-splines />
    </mapping:rbf-pum-direct>
  </participant>

  <m2n:sockets acceptor="Fluid" connector="Ice" exchange-directory=".." />

  <coupling-scheme:serial-explicit>
    <participants first="Fluid" second="Ice" />
    <max-time value="0.024" />
    <time-window-size value="0.002" />
    <exchange data="Stress" mesh="Fluid-Mesh-Centers" from="Fluid" to="Ice" />
    <exchange data="Displacement" mesh="Ice-Mesh" from="Ice" to="Fluid" />
  </coupling-scheme:serial-explicit>
</precice-configuration>
