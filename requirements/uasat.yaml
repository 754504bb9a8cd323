# Goeree and Shucker, "Geometric Attitude Control of a Small Satellite for Ground Tracking Maneuvers".
- id: UAS-000
  title: Pointing in every mode
  text: The attitude control system shall meet the accuracy specified for each of its modes.
  source: Goeree and Shucker, Table 3
  claim: published

- id: UAS-001
  parent: UAS-000
  title: Ground-tracking accuracy
  attributes: {headline: "UASat points within 1 deg"}
  text: While tracking a ground station, the telescope shall stay within 1 deg of it.
  criterion: the pointing error stays below 1 deg
  source: Goeree and Shucker, Table 3
  claim: published
  method: test

- id: UAS-002
  title: Published peak error
  text: Over the Tucson pass, the pointing error shall peak below the published 0.005 deg.
  criterion: the peak pointing error is below 0.005 deg
  source: Goeree and Shucker, section 5.3
  claim: published
  waivers:
    - measured: 0.01182 deg
      reason: >-
        The cause is unknown. The peak is 0.0099 deg without our drag, and rises to 0.013 deg without the model errors
        and to 0.020 deg without the friction. It meets the figure only without all three, but the paper's own
        simulation has all three.

- id: UAS-003
  title: No wheel reversal
  attributes: {headline: "No UASat wheel crosses zero"}
  text: During the pass, no wheel shall pass through zero speed.
  criterion: no wheel speed crosses zero
  source: Goeree and Shucker, section 5.3
  claim: published

- id: UAS-004
  title: Commanded torque
  text: During the pass, the torque commanded of each wheel shall stay below 1e-3 N m.
  criterion: the commanded wheel torque stays below 1e-3 N m
  source: Goeree and Shucker, section 5.3
  claim: published

- id: UAS-005
  title: Wheel speed
  text: During the pass, each wheel shall stay below its maximum speed.
  criterion: the wheel speed stays below 8000 rpm
  source: Goeree and Shucker, section 5.3
  claim: published

- id: UAS-006
  title: Speed management
  text: Before the fast part of the pass, speed management shall have returned the wheels to 750 rpm.
  criterion: the mean wheel speed between 200 s and 400 s is 750 rpm within 15 %
  source: Goeree and Shucker, section 5.3
  claim: published
  waivers:
    - measured: 565.8 rpm
      reason: >-
        Speed management is proportional, so Table 4's friction holds the wheels under their target. Without
        friction, the slowest is at 729 rpm.

- id: UAS-007
  title: Wheel power
  text: Over the pass, the wheels shall draw about the 7.08 W of their electronics.
  criterion: the mean wheel power is 7.08 W within 15 %
  source: Goeree and Shucker, section 5.3
  claim: published

# The paper has the peak "right above" the station. Within 10 s of 662 s, the elevation is 80 deg or more.
- id: UAS-008
  title: Nature of the error
  text: The pointing error shall peak near the zenith, and sampling shall be its main cause.
  source: Goeree and Shucker, section 5.3
  claim: published
  cases:
    - name: peaks near the zenith
      criterion: the time of the peak pointing error is 662 s within 10 s
    - name: sampling dominates
      criterion: the peak pointing error in "ten times the rate" is below 50 % of that in "as published"
  waivers:
    - case: peaks near the zenith
      measured: 695.6 s
      reason: >-
        The cause is unknown. The peak is at 635 s without our drag, at 691 s without the friction, and at the end
        without the model errors. It is at 666 s without all three, but the paper's own simulation has all three.
    - case: sampling dominates
      measured: 0.0118 deg
      reason: >-
        The cause is unknown. Ten times the sampling rate lowers the peak by 0.2 %. Sampling dominates only without
        all of the model errors, the friction and the drag, but the paper's own simulation has all three.

- id: UAS-009
  parent: UAS-000
  title: Inertial pointing
  text: Once it has acquired a star, the spacecraft shall hold its attitude to 1 deg.
  criterion: the attitude error stays below 1 deg after 60 s
  source: Goeree and Shucker, Table 3
  claim: published

- id: UAS-010
  parent: UAS-000
  title: Limb pointing
  text: Once it has acquired the limb, the spacecraft shall hold roll and pitch to 2 deg, and yaw to 0.4 deg.
  source: Goeree and Shucker, Table 3
  claim: published
  cases:
    - {name: roll, criterion: the roll error stays below 2 deg after 60 s}
    - {name: pitch, criterion: the pitch error stays below 2 deg after 60 s}
    - {name: yaw, criterion: the yaw error stays below 0.4 deg after 60 s}

- id: UAS-011
  parent: UAS-000
  title: Sun pointing
  text: Once it has acquired the Sun, the spacecraft shall hold its spin axis to 10 deg while it spins about the telescope.
  criterion: the pointing error stays below 10 deg after 60 s
  source: Goeree and Shucker, Table 3
  claim: published

- id: UAS-012
  title: Redundant wheel
  text: With any one wheel failed, the telescope shall stay within 1 deg of the ground station.
  criterion: the pointing error stays below 1 deg
  source: Goeree and Shucker, sections 1.2 and 4.5
  claim: published
  cases: [{name: wheel 1}, {name: wheel 2}, {name: wheel 3}, {name: wheel 4}]

- id: UAS-013
  title: Profiled retarget
  text: A 120 deg retarget through the attitude profiler shall reach its target without saturating a wheel.
  source: Our limit, after Goeree and Shucker, section 6
  claim: ours
  cases:
    - {name: torque, criterion: the commanded wheel torque stays at most 7.4e-3 N m}
    - {name: arrival, criterion: the attitude error stays below 1 deg}

- id: UAS-014
  title: The printed speed management is wrong
  text: With eq. 53 as printed, the wheel commands shall be shown to diverge far past the wheels' limit.
  criterion: the peak commanded wheel torque during the last 100 s is above 1 N m
  source: Goeree and Shucker, eq. 53; a misprint
  claim: ours

- id: UAS-015
  title: Wheel 4's minimum
  text: The speed of wheel 4 shall reach its minimum above the station.
  criterion: the time of the minimum wheel speed of wheel 4 is 662 s within 10 s
  source: Goeree and Shucker, section 5.3
  claim: published

- id: UAS-020
  title: Gain margin
  text: On its worst body axis, the loop shall have a gain margin of at least 6 dB.
  criterion: the gain margin is at least 6 dB
  source: Our limit
  claim: ours
  method: analysis

- id: UAS-021
  title: Phase margin
  text: On its worst body axis, the loop shall have a phase margin of at least 30 deg.
  criterion: the phase margin is at least 30 deg
  source: Our limit
  claim: ours
  method: analysis

- id: UAS-022
  title: Modulus margin
  text: On its worst body axis, the loop shall have a modulus margin of at least 0.5.
  criterion: the modulus margin is at least 0.5
  source: Our limit
  claim: ours
  method: analysis

- id: UAS-030
  title: Accuracy under model errors
  text: Under the stated model errors and at any roll, the telescope shall stay within 1 deg in 99.73 % of passes.
  criterion: the pointing error stays below 1 deg in 99.73 % of runs with 90 % confidence
  source: Our statistics, on Goeree and Shucker, Table 3 and section 5.2
  claim: ours

- id: UAS-031
  title: No wheel reversal under model errors
  text: Under the stated model errors and at any roll, no wheel shall pass through zero in 99.73 % of passes.
  criterion: no wheel speed crosses zero in 99.73 % of runs with 90 % confidence
  source: Our statistics, on Goeree and Shucker, sections 5.2 and 5.3
  claim: ours

- id: UAS-032
  title: A wheel fails in mid-pass
  text: If any wheel loses power near the zenith, the telescope shall stay within 1 deg in 99 % of passes.
  criterion: the pointing error stays below 1 deg in 99 % of runs with 90 % confidence
  source: Our requirement
  claim: ours

- id: UAS-033
  title: Phase margin under model errors
  text: Under the stated model errors, 95 % of spacecraft shall have a phase margin of 30 deg.
  criterion: the phase margin is at least 30 deg in 95 % of runs with 90 % confidence
  source: Our limit
  claim: ours
  method: analysis
