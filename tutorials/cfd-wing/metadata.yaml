name: CFD wing
path: cfd-wing

participants:
  - Fluid
  - Ice

cases:
  fluid-openfoam:
    participant: Fluid
    directory: ./fluid-openfoam
    run: ./run.sh
    component: python-bindings
  fluid-su2:
    participant: Fluid
    directory: ./fluid-su2
    run: ./run.sh
    component: python-bindings
  ice-ddms:
    participant: Ice
    directory: ./ice-ddms
    run: ./run.sh
    component: python-bindings
