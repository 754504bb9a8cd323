# yaml-language-server: $schema=../schemas/requirements.schema.json
format: 1
requirements:
  - id: SEP-1
    title: Quiet after release
    text: No actuator shall be driven during the 30 min after separation.
    cases:
      - {name: wheels, criterion: the wheel torque stays at most 0 N m for the first 30 min}
      - {name: coils, criterion: the dipole stays at most 0 A m^2 for the first 30 min}

  - id: SEP-2
    title: Detumbling
    text: A tumble of 10 deg/s shall be slowed to 1 deg/s within two orbits of separation.
    criterion: the body rate falls below 1 deg/s within 2 orbits

  - id: SEP-3
    title: Order of the modes
    text: After separation, it shall wait, detumble, point at the Sun and then at the nadir, unaided.
    criterion: the mode goes through "wait", "detumble", "sun", "nadir" in order

  - id: SEP-4
    title: No chatter
    text: It shall go through each of those modes once.
    criterion: the mode changes at most 3 times

  - id: SEP-5
    title: End of detumbling
    text: Detumbling shall go on until the rate is down to 1.1 deg/s.
    criterion: it leaves detumble mode only after the body rate falls below 1.1 deg/s each time

  - id: SEP-6
    title: First acquisition
    text: It shall have the nadir to 1 deg, 5 min after it turns to it.
    criterion: while it has been in nadir mode for 5 min, the pointing error stays below 1 deg

  - id: SEP-7
    title: Any release
    text: From any attitude, and 10 deg/s about any axis, 90 % of releases shall end at the nadir within 2.5 orbits.
    criterion: it enters nadir mode within 2.5 orbits and stays there in 90 % of runs with 90 % confidence

  - id: SEP-8
    title: The worst release
    text: It shall recover from a tumble of 30 deg/s within five orbits.
    criterion: it enters sun mode within 5 orbits

  - id: SEP-9
    title: Polarity
    text: The ground shall be able to correct a coil that is wired backwards, by a parameter.
    criterion: whenever the body rate rises above 12 deg/s, it enters sun mode within 2 orbits
