# yaml-language-server: $schema=../schemas/requirements.schema.json
# A scenario tagged @REQ-<id> must state the criterion of that requirement. `slewcheck check` sees to it.
format: 1
requirements:
  - id: ACS-001
    title: Slew time
    text: A slew of 20 deg on each axis shall settle within 0.5 deg in 30 s.
    criterion: the attitude error settles within 0.5 deg in 30 s

  - id: ACS-002
    title: Wheel torque
    text: During the slew, no wheel shall be asked for more torque than it has.
    criterion: the commanded wheel torque stays below 3 mN m

  - id: ACS-003
    title: Nadir pointing
    text: Once it has acquired nadir, the payload shall stay within 0.02 deg of it.
    criterion: the pointing error stays below 0.02 deg after 60 s

  - id: ACS-004
    title: Stability margins
    text: The loop shall have a gain margin of 6 dB and a phase margin of 30 deg.
    method: analysis
    cases:
      - {name: gain, criterion: the gain margin is at least 6 dB}
      - {name: phase, criterion: the phase margin is at least 30 deg}

  - id: ACS-005
    title: Acquisition
    text: From up to 30 deg off, 95 % of acquisitions shall settle within 0.5 deg in 45 s.
    criterion: the attitude error settles within 0.5 deg in 45 s in 95 % of runs with 90 % confidence
