# yaml-language-server: $schema=../schemas/spacecraft.schema.json
# A made-up 6U imager. Its camera looks along +z, and its wing faces -z.
format: 1
name: A 6U imager
control_period: 0.25 s
delay: 20 ms
boresight: [0, 0, 1]
inertia:
  unit: kg m^2
  value:
    - [0.090, 0.001, 0.000]
    - [0.001, 0.110, 0.002]
    - [0.000, 0.002, 0.050]

wheel_defaults:
  inertia: 3e-5 kg m^2
  max_torque: 3 mN m
  max_speed: 6000 rpm
  viscous_friction: 2e-7 N m s/rad
  coulomb_friction: 20 uN m
  idle_power: 0.15 W
  efficiency: 0.6
wheels:  # a tetrahedron, so that equal speeds store no momentum
  - axis: [1, 1, 1]
  - axis: [1, -1, -1]
  - axis: [-1, 1, -1]
  - axis: [-1, -1, 1]
magnetorquers: {max_dipole: 0.3 A m^2, time_constant: 20 ms, volts_per_dipole: 12 V/A/m^2, resistance: 50 ohm}

# Each is a port of its name. fsw/sensors.c has its own copy of the mountings, as flight software does.
sensors:
  tachometers: {noise: 1 rpm}
  gyro_a:
    kind: gyro
    mounting: [0.5, 0.5, 0.5, 0.5]
    bias: {unit: deg/s, value: [0.02, -0.03, 0.01]}
    angle_random_walk: 0.06 deg/sqrt(h)
    bias_instability: 1 deg/h
    range: 100 deg/s
  gyro_b:
    kind: gyro
    mounting: [0.5, -0.5, -0.5, -0.5]
    bias: {unit: deg/s, value: [-0.03, 0.01, 0.04]}
    angle_random_walk: 0.15 deg/sqrt(h)
    bias_instability: 3 deg/h
    range: 100 deg/s
  magnetometer_a:
    kind: magnetometer
    mounting: [0.70710678, 0, 0, 0.70710678]
    bias: {unit: uT, value: [0.3, -0.2, 0.4]}
    noise: 30 nT
    from_coils: [4 cm, 2 cm, 3 cm]
  magnetometer_b:
    kind: magnetometer
    mounting: [0.70710678, 0.70710678, 0, 0]
    bias: {unit: uT, value: [-0.5, 0.3, 0.2]}
    noise: 50 nT
    from_coils: [-3 cm, 5 cm, 2 cm]
  star_tracker:
    kind: star_tracker
    mounting: [0.42261826, -0.90630779, 0, 0]  # 130 deg from the camera, on the side that the Sun is not on
    noise: 6 arcsec
    boresight_noise: 40 arcsec
    sun_exclusion: 35 deg
    earth_exclusion: 20 deg
    moon_exclusion: 15 deg
    max_rate: 2 deg/s
    recovery: 5 s
  fine_sun: {kind: fine_sun, mounting: [0, 1, 0, 0], field_of_view: 50 deg, noise: 0.05 deg}
  sun_px: {kind: coarse_sun, mounting: [1, 0, 0], noise: 0.005, period: 1 s}
  sun_nx: {kind: coarse_sun, mounting: [-1, 0, 0], noise: 0.005, period: 1 s}
  sun_py: {kind: coarse_sun, mounting: [0, 1, 0], noise: 0.005, period: 1 s}
  sun_ny: {kind: coarse_sun, mounting: [0, -1, 0], noise: 0.005, period: 1 s}
  sun_pz: {kind: coarse_sun, mounting: [0, 0, 1], noise: 0.005, period: 1 s}
  sun_nz: {kind: coarse_sun, mounting: [0, 0, -1], noise: 0.005, period: 1 s}
  gnss: {kind: gnss, noise: 10 m, velocity_noise: 0.05 m/s, period: 1 s, first_fix: 1 min, recovery: 30 s}

panels:
  wing: {normal: [0, 0, -1], power: 24 W}
  side: {normal: [0, -1, 0], power: 8 W}
residual_dipole: {unit: A m^2, value: [0.01, 0.015, -0.01]}
surface:
  specular: 0.1
  diffuse: 0.2
  plates:
    - {area: 0.03 m^2, normal: [1, 0, 0], centre: [10 cm, 0 cm, -1 cm]}
    - {area: 0.03 m^2, normal: [-1, 0, 0], centre: [-10 cm, 0 cm, -1 cm]}
    - {area: 0.06 m^2, normal: [0, 1, 0], centre: [0 cm, 5 cm, -1 cm]}
    - {area: 0.06 m^2, normal: [0, -1, 0], centre: [0 cm, -5 cm, -1 cm]}
    - {area: 0.12 m^2, normal: [0, 0, 1], centre: [1 cm, 0 cm, -15 cm]}
    - {area: 0.12 m^2, normal: [0, 0, -1], centre: [1 cm, 0 cm, -16 cm]}

orbit: {altitude: 500 km, inclination: 97.4 deg, ascending_node: 34 deg, epoch: 2025-03-30 12:00, earth: wgs84, j2: true}
environment: {gravity_gradient: true, magnetic_field: igrf, atmosphere: nrlmsise00, solar_pressure: true}
