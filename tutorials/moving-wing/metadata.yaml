name: Moving wing
path: moving-wing

participants:
  - Fluid
  - Ice

cases:
  fluid-openfoam:
    participant: Fluid
    directory: ./fluid-openfoam
    run: ./run.sh
    component: openfoam-adapter
  ice-ddms:
    participant: Ice
    directory: ./ice-ddms
    run: ./run.sh
    component: python-bindings
