# The four-wheel slew slides, and their author's public model (Y. Thirumaran, Reaction_Wheel_AOCS).
# The slides state no limits, so the limits here are ours.
- id: SLW-001
  title: Slew time
  text: From rest, the slew to roll, pitch and yaw of 30, 50 and 70 deg shall settle within 1 deg in 60 s.
  criterion: the attitude error settles within 1 deg in 60 s
  source: Four-wheel slew slides; our limit
  claim: ours

- id: SLW-002
  title: Tracking a turning reference
  text: After 90 s, the spacecraft shall follow a reference that turns at 0.2 deg/s on each axis to 0.1 deg and 0.01 deg/s.
  source: Four-wheel slew slides; our limits
  claim: ours
  cases:
    - {name: attitude, criterion: the attitude error stays below 0.1 deg after 90 s}
    - {name: rate, criterion: the rate error stays below 0.01 deg/s after 90 s}

- id: SLW-003
  title: Disturbance rejection
  text: Under the sinusoidal disturbance, the spacecraft shall hold its attitude to 0.01 deg.
  criterion: the attitude error stays below 0.01 deg
  source: Four-wheel slew slides; our limit
  claim: ours

- id: SLW-004
  title: Redundant wheel
  text: With any one wheel failed, the slew shall still end within 1 deg. It may take five times as long.
  criterion: the attitude error settles within 1 deg in 300 s
  source: Four-wheel slew slides; our limit
  claim: ours
  cases: [{name: wheel 1}, {name: wheel 2}, {name: wheel 3}, {name: wheel 4}]

- id: SLW-005
  title: Recovery from a tumble
  text: From a rate of 15, -15 and 15 deg/s, the spacecraft shall come to rest in 60 s.
  criterion: the final body rate is below 0.01 deg/s
  source: Our limit, on a starting rate in Thirumaran, Reaction_Wheel_AOCS
  claim: ours
  waivers:
    - measured: 24.89 deg/s
      reason: >-
        The tumble carries 0.94 N m s, the wheels can store about 0.06 N m s, and there is no other actuator. Their
        torque is too small as well: without the momentum limit, 3.4 deg/s is left. Without both limits it comes to
        rest.

- id: SLW-006
  title: Fixed attitude and rate at once
  text: The spacecraft shall hold the desired attitude and the desired rate of 0.2 deg/s on each axis.
  source: Our limits, on the given values of the four-wheel slew slides
  claim: ours
  cases:
    - {name: attitude, criterion: the final attitude error is below 0.1 deg}
    - {name: rate, criterion: the final rate error is below 0.01 deg/s}
  waivers:
    - case: attitude
      measured: 0.3464 deg
      reason: >-
        The two demands contradict each other. The body comes to rest kd ω / kp = 0.3464 deg off target. Without the
        demand for a rate, the limit is met.
    - case: rate
      measured: 0.3464 deg/s
      reason: >-
        The two demands contradict each other. At rest, the whole desired rate is error.

- id: SLW-020
  title: Gain margin
  text: On its worst body axis, the loop shall have a gain margin of at least 6 dB.
  criterion: the gain margin is at least 6 dB
  source: Our limit
  claim: ours
  method: analysis

- id: SLW-021
  title: Phase margin
  text: On its worst body axis, the loop shall have a phase margin of at least 30 deg.
  criterion: the phase margin is at least 30 deg
  source: Our limit
  claim: ours
  method: analysis

- id: SLW-022
  title: Modulus margin
  text: On its worst body axis, the loop shall have a modulus margin of at least 0.5.
  criterion: the modulus margin is at least 0.5
  source: Our limit
  claim: ours
  method: analysis
