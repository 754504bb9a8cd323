# yaml-language-server: $schema=../schemas/requirements.schema.json
format: 1
requirements:
  - id: IMG-1
    title: Pointing
    text: At the nadir, the camera shall point to 0.015 deg for 99.7 % of the time.
    criterion: the pointing error stays below 0.015 deg for 99.7 % of the time after 10 min

  - id: IMG-2
    title: Attitude knowledge
    text: The attitude shall be known on board to 0.02 deg.
    criterion: the knowledge error stays below 0.02 deg after 10 min
    waivers:
      - measured: 0.02272 deg
        reason: >-
          gyro_a's bias instability and its angle random walk both count. With no bias instability this still fails on
          two of eight seeds, and with neither it passes on all.

  - id: IMG-3
    title: Stability
    text: During an exposure of 2 s, the attitude shall hold to 10 arcsec for 95 % of the time.
    criterion: the RPE over 2 s stays below 10 arcsec for 95 % of the time after 10 min

  - id: IMG-4
    title: Orbit knowledge
    text: The position shall be known on board to 100 m.
    criterion: the position error stays below 100 m after 2 min

  - id: IMG-5
    title: Keep-out cone
    text: At the nadir, the Sun shall stay 40 deg from the star tracker.
    criterion: the angle between the "star tracker" axis and the Sun stays above 40 deg after 10 min

  - id: IMG-6
    title: Power drawn
    text: The actuators shall draw less than 1 W on average.
    criterion: the mean power is below 1 W

  - id: IMG-7
    title: Power generated
    text: At the nadir, the panels shall give 8 W on average.
    criterion: the mean generated power is above 8 W

  - id: IMG-8
    title: Stability margins
    text: The loop shall have a gain margin of 6 dB and a phase margin of 40 deg.
    method: analysis
    cases:
      - {name: gain, criterion: the gain margin is at least 6 dB}
      - {name: phase, criterion: the phase margin is at least 40 deg}

  - id: IMG-9
    title: Tracking
    text: On command, the camera shall follow a place on the ground to 0.1 deg, from 90 s after it turns to it.
    criterion: while it has been in target mode for 90 s, the pointing error stays below 0.1 deg

  - id: IMG-10
    title: Return to the nadir
    text: It shall be back at the nadir 90 s after a pass.
    criterion: after each time that it leaves target mode, the attitude error settles within 0.1 deg in 90 s

  - id: IMG-11
    title: Limits in a slew
    text: No slew shall blind the star tracker, or ask a wheel for more torque than it has.
    cases:
      - {name: rate, criterion: the body rate stays below 2 deg/s}
      - {name: torque, criterion: the commanded wheel torque stays below 3 mN m}

  - id: IMG-12
    title: Autonomy
    text: It shall stay at the nadir for seven days without contact.
    criterion: it stays in nadir mode after 10 min

  - id: IMG-13
    title: Pointing over a week
    text: Also while the Moon blinds the star tracker, the camera shall point to 0.2 deg.
    criterion: the pointing error stays below 0.2 deg after 10 min
    waivers:
      - measured: 0.3049 deg
        reason: gyro_a has a bias instability of 1 deg/h. With 0.2 deg/h, this passes.

  - id: IMG-14
    title: Wheel speeds
    text: Every wheel shall stay clear of both zero and its limit.
    criterion: the wheel speed stays between 500 and 4000 rpm after 10 min

  - id: IMG-15
    title: Dumping
    text: Momentum shall be dumped at most 12 times a day.
    criterion: the flag "dumping" becomes true at most 12 times in every window of 1 day
