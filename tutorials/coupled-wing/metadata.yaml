name: Coupled wing
path: coupled-wing

participants:
  - Fluid
  - Ice

cases:
  fluid-analytic:
    participant: Fluid
    directory: ./fluid-analytic
    run: ./run.sh
    component: python-bindings
  ice-ddms:
    participant: Ice
    directory: ./ice-ddms
    run: ./run.sh
    component: python-bindings
