# yaml-language-server: $schema=../schemas/spacecraft.schema.json
# Your spacecraft as it really is. Every quantity has its unit.
format: 1
name: A 6U CubeSat
control_period: 0.1 s
delay: 20 ms  # from a sample to its command's effect
boresight: [0, 0, 1]

inertia:  # about the centre of mass, with the wheels
  unit: kg m^2
  value:
    - [0.090, 0.001, 0.000]
    - [0.001, 0.110, 0.002]
    - [0.000, 0.002, 0.050]

wheel_defaults:  # for each wheel below
  inertia: 3e-5 kg m^2
  speed: 1000 rpm
  max_torque: 3 mN m
  max_speed: 6000 rpm
wheels:  # a tetrahedron, so that equal speeds store no momentum
  - axis: [1, 1, 1]
  - axis: [1, -1, -1]
  - axis: [-1, 1, -1]
  - axis: [-1, -1, 1]

sensors:  # the controller gets these and no others; noise is one standard deviation
  attitude: {noise: 0.01 deg}
  gyro: {noise: 0.005 deg/s}
  tachometers: {}

orbit:
  altitude: 500 km
  inclination: 97.4 deg
  earth: wgs84  # for stations, the nadir, the limb and eclipses
  j2: true  # which makes this orbit Sun-synchronous
environment:
  gravity_gradient: true
