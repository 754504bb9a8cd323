# yaml-language-server: $schema=../schemas/requirements.schema.json
format: 1
requirements:
  - id: FLT-1
    title: Any single fault
    text: Five minutes after any single fault, the camera shall point to 0.5 deg.
    criterion: from 5 min after each time that a fault comes, the pointing error stays below 0.5 deg

  - id: FLT-2
    title: No needless safe mode
    text: No single fault, or outage of less than 20 min, shall interrupt the mission.
    criterion: it never leaves nadir mode

  - id: FLT-3
    title: Star tracker outage
    text: Through 10 min without the star tracker, the camera shall point to 0.2 deg.
    criterion: the pointing error stays below 0.2 deg after 10 min
    waivers:
      - measured: 0.5505 deg
        reason: >-
          gyro_a has a bias instability of 1 deg/h, with which this fails on seven of eight seeds. With 0.2 deg/h, it
          passes on all.

  - id: FLT-4
    title: GNSS outage
    text: Through 20 min without GNSS, the position shall be known to 2 km.
    criterion: the position error stays below 2 km after 2 min

  - id: FLT-5
    title: Loss of the star tracker
    text: It shall enter safe mode within 21 min of losing the star tracker.
    criterion: whenever the sensor "star tracker" fails, it enters safe mode within 21 min

  - id: FLT-6
    title: Sun pointing
    text: In safe mode and sunlight, the wing shall point at the Sun to 1 deg.
    criterion: while it has been in sunlight for 3 min and it has been in safe mode for 3 min, the angle between the "wing" axis and the Sun stays at most 1 deg

  - id: FLT-7
    title: Power in safe mode
    text: In safe mode and sunlight, the panels shall give 21 W.
    criterion: while it has been in sunlight for 3 min and it has been in safe mode for 3 min, the generated power stays above 21 W

  - id: FLT-8
    title: Safe mode on command
    text: The ground shall be able to force safe mode.
    criterion: whenever the command "go to safe" is sent, it enters safe mode within 1 s

  - id: FLT-9
    title: Coarse Sun pointing
    text: On coarse Sun sensors alone, the wing shall stay within 25 deg of the Sun, also across an eclipse.
    criterion: while it has been in safe mode for 5 min, the angle between the "wing" axis and the Sun stays at most 25 deg

  - id: FLT-10
    title: Recovery
    text: On command, it shall be back at the nadir 5 min after safe mode.
    criterion: after each time that it leaves safe mode, the attitude error settles within 0.1 deg in 5 min

  - id: FLT-11
    title: A second wheel
    text: It shall enter safe mode within 5 min of losing a second wheel.
    criterion: whenever wheel 2 fails, it enters safe mode within 5 min

  - id: FLT-12
    title: Inhibit
    text: The ground shall be able to inhibit the automatic entry into safe mode.
    criterion: it never enters safe mode

  - id: FLT-13
    title: Restart
    text: After a restart of its computer, it shall return to the nadir unaided within 15 min.
    criterion: whenever the controller is reset, it enters nadir mode within 15 min
