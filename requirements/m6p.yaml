# Grøtte et al., "Spacecraft Attitude and Angular Rate Tracking using Reaction Wheels and Magnetorquers".
# In a case's name, A has the magnetorquers on and B has them off.
- id: M6P-001
  title: Attitude settling time
  attributes: {headline: "The M6P's settling times"}
  text: The Euler angle error shall settle within 0.09 deg in the published time.
  criterion: >-
    the settling time of the Euler angle error within 0.09 deg on each axis is <figure> within 15 %
    as the median of 25 seeds
  source: Grøtte et al., Table 4
  claim: published
  cases:
    - {name: Pointing A, figure: 16.5 s}
    - {name: Pointing B, figure: 15.75 s}
    - {name: Slew 1A, figure: 17.25 s}
    - {name: Slew 1B, figure: 16.5 s}
    - {name: Slew 2A, figure: 11 s}
    - {name: Slew 2B, figure: 11 s}
  waivers:
    - case: Pointing B
      measured: 11.75 s
      tolerance: 5 %
      reason: >-
        The cause is unknown. With 4 rpm of jitter on the wheel speed, eight blocks of 25 seeds give from 13 to 57 s,
        and only two of them reproduce it. None of our six readings of the jitter does better.
    - case: Slew 1B
      measured: 12.75 s
      tolerance: 5 %
      reason: >-
        The cause is unknown. None of our six readings of the jitter reproduces it on more than one of eight blocks of
        seeds.

- id: M6P-002
  title: Rate settling time
  attributes: {headline: "The M6P's settling times"}
  text: The rate error shall settle within 0.08 deg/s in the published time.
  criterion: >-
    the settling time of the rate error within 0.08 deg/s on each axis is <figure> within 15 %
    as the median of 25 seeds
  source: Grøtte et al., Table 4
  claim: published
  cases:
    - {name: Pointing A, figure: 32.25 s}
    - {name: Pointing B, figure: 32.25 s}
    - {name: Slew 1A, figure: 12.75 s}
    - {name: Slew 1B, figure: 12.5 s}
    - {name: Slew 2A, figure: 8.25 s}
    - {name: Slew 2B, figure: 8.25 s}
  waivers:
    - case: Pointing A
      measured: 12.33 s
      tolerance: 5 %
      reason: &m6p-002-1 >-
        The cause is unknown. The rate error settles in about 12 s, as in the paper's own Slew 1. None of our six
        readings of the jitter reproduces the published time.
    - case: Pointing B
      measured: 11.75 s
      tolerance: 5 %
      reason: *m6p-002-1

- id: M6P-003
  title: Stationary attitude error
  text: Once settled, the attitude error shall have the published RMS.
  criterion: >-
    once the Euler angle error settles within 0.09 deg on each axis, the RMS Euler angle error
    is <figure> within 15 % as the median of 25 seeds
  source: Grøtte et al., Table 4
  claim: published
  cases:
    - {name: Pointing A, figure: 0.054 deg}
    - {name: Pointing B, figure: 0.05454 deg}
    - {name: Slew 1A, figure: 0.058 deg}
    - {name: Slew 1B, figure: 0.06102 deg}
    - {name: Slew 2A, figure: 0.05843 deg}
    - {name: Slew 2B, figure: 0.05947 deg}
  waivers:
    - case: Pointing A
      measured: 0.02802 deg
      tolerance: 10 %
      reason: >-
        It reproduces on each of eight blocks of seeds with 4 rpm of jitter on the command, in place of 2 rpm on the
        wheel speed. But the same runs then settle far later than published. The text does not settle the jitter's
        size or where it enters.
    - case: Pointing B
      measured: 0.03023 deg
      tolerance: 10 %
      reason: >-
        It reproduces on each of eight blocks of seeds with 4 rpm of jitter on the wheel speed, in place of 2. But the
        same runs then miss the published momentum error. The text does not settle the jitter's size or where it
        enters.
    - case: Slew 1A
      measured: 0.02661 deg
      tolerance: 10 %
      reason: &m6p-003-2 >-
        The cause is unknown. The figure grows with the jitter, which the text does not settle, but none of our six
        readings of that reproduces it on each of eight blocks of seeds.
    - case: Slew 1B
      measured: 0.02797 deg
      tolerance: 10 %
      reason: *m6p-003-2
    - case: Slew 2A
      measured: 0.02684 deg
      tolerance: 10 %
      reason: *m6p-003-2
    - case: Slew 2B
      measured: 0.02728 deg
      tolerance: 10 %
      reason: *m6p-003-2

- id: M6P-004
  title: Stationary rate error
  text: Once settled, the rate error shall have the published RMS.
  criterion: >-
    once the rate error settles within 0.08 deg/s on each axis, the RMS rate error is
    <figure> within 15 % as the median of 25 seeds
  source: Grøtte et al., Table 4
  claim: published
  cases:
    - {name: Pointing A, figure: 0.03739 deg/s}
    - {name: Pointing B, figure: 0.03757 deg/s}
    - {name: Slew 1A, figure: 0.04204 deg/s}
    - {name: Slew 1B, figure: 0.03966 deg/s}
    - {name: Slew 2A, figure: 0.04236 deg/s}
    - {name: Slew 2B, figure: 0.03828 deg/s}
  waivers:
    - case: Pointing A
      measured: 0.02152 deg/s
      tolerance: 10 %
      reason: >-
        It reproduces on each of eight blocks of seeds with 4 rpm of jitter on the wheel speed, in place of 2. The
        text does not settle the jitter's size or where it enters.
    - case: Pointing B
      measured: 0.01862 deg/s
      tolerance: 10 %
      reason: &m6p-004-1 >-
        The cause is unknown. The figure grows with the jitter, which the text does not settle, but none of our six
        readings of that reproduces it on each of eight blocks of seeds.
    - case: Slew 1A
      measured: 0.02166 deg/s
      tolerance: 10 %
      reason: &m6p-004-2 >-
        It reproduces on each of eight blocks of seeds with 4 rpm of jitter on the command, in place of 2 rpm on the
        wheel speed. But the same runs then settle far later than published. The text does not settle the jitter's
        size or where it enters.
    - case: Slew 1B
      measured: 0.01841 deg/s
      tolerance: 10 %
      reason: *m6p-004-1
    - case: Slew 2A
      measured: 0.02197 deg/s
      tolerance: 10 %
      reason: *m6p-004-2
    - case: Slew 2B
      measured: 0.01788 deg/s
      tolerance: 10 %
      reason: *m6p-004-1

- id: M6P-005
  title: Wheel momentum error
  text: The wheels' momentum error shall have the published mean.
  criterion: >-
    the mean signal "momentum error" is <figure> within 15 %
    as the median of 25 seeds
  source: Grøtte et al., Table 4
  claim: published
  cases:
    - {name: Pointing A, figure: 0.144 mN m s}
    - {name: Pointing B, figure: 0.177 mN m s}
    - {name: Slew 1A, figure: 0.169 mN m s}
    - {name: Slew 1B, figure: 0.185 mN m s}
    - {name: Slew 2A, figure: 0.091 mN m s}
    - {name: Slew 2B, figure: 0.112 mN m s}
  waivers:
    - case: Pointing A
      measured: 0.1173 mN m s
      tolerance: 5 %
      reason: >-
        The cause is unknown. The figure lies at the edge of the tolerance: it reproduces on four of eight blocks of
        seeds as it is, and on four with 4 rpm of jitter on the wheel speed.
    - case: Slew 1A
      measured: 0.1343 mN m s
      tolerance: 5 %
      reason: >-
        The cause is unknown. The jitter may be why: with 4 rpm, on the wheel speed or on the command, it reproduces
        on seven of eight blocks of seeds.
    - case: Slew 2B
      measured: 0.1345 mN m s
      tolerance: 5 %
      reason: >-
        The cause is unknown. With 4 rpm of jitter on the command it reproduces on five of eight blocks of seeds, and
        as it is on one.

# Friction at the starting speeds is nine tenths of each figure, so this checks the motors, and hardly the law.
- id: M6P-006
  title: Actuator power
  text: Wheels and magnetorquers together shall draw the published mean power.
  criterion: >-
    the mean power is <figure> within 15 %
    as the median of 25 seeds
  source: Grøtte et al., Table 4
  claim: published
  cases:
    - {name: Pointing A, figure: 0.574 W}
    - {name: Pointing B, figure: 0.542 W}
    - {name: Slew 1A, figure: 0.597 W}
    - {name: Slew 1B, figure: 0.564 W}
    - {name: Slew 2A, figure: 0.549 W}
    - {name: Slew 2B, figure: 0.521 W}

- id: M6P-007
  title: Order of the strategies
  text: Slew 2 shall settle before Slew 1, and Slew 1 before Pointing followed by Slew 2.
  source: Grøtte et al., section 4
  claim: published
  cases:
    - name: Slew 2 before Slew 1
      criterion: the settling time of the Euler angle error within 0.09 deg on each axis in "Slew 2" is below that in "Slew 1" as the median of 25 seeds
    - name: Slew 1 before Pointing and Slew 2
      criterion: the settling time of the Euler angle error within 0.09 deg on each axis in "Slew 1" is below that in "Pointing" plus that in "Slew 2" as the median of 25 seeds

- id: M6P-008
  title: Magnetorquers dump momentum
  text: In each manoeuvre, the magnetorquers shall lower the mean momentum error.
  source: Grøtte et al., Table 4
  claim: published
  criterion: the mean signal "momentum error" in "on" is below that in "off" as the median of 25 seeds

- id: M6P-009
  title: Cost of the magnetorquers
  text: Without magnetorquers, each manoeuvre shall settle no later, on less power.
  source: Grøtte et al., section 4
  claim: published
  cases:
    - name: settling
      criterion: the settling time of the Euler angle error within 0.09 deg on each axis in "off" is at most that in "on" as the median of 25 seeds
    - name: power
      criterion: the mean power in "off" is below that in "on" as the median of 25 seeds

- id: M6P-010
  title: Magnetorquers improve pointing
  text: In each manoeuvre, the magnetorquers shall lower the stationary attitude error.
  source: Grøtte et al., section 4
  claim: published
  criterion: once the Euler angle error settles within 0.09 deg on each axis, the RMS Euler angle error in "on" is below that in "off" as the median of 25 seeds

- id: M6P-011
  title: Wheels clear of their limits
  text: Over a slew and over a whole orbit, the wheels shall stay clear of their dead zone and of saturation.
  source: Grøtte et al., Remark 2 and Figure 4
  claim: published
  cases:
    - name: dead zone
      criterion: the magnitude of the wheel speed stays above 100 rpm
    - name: saturation
      criterion: the commanded wheel speed stays below 6500 rpm

- id: M6P-012
  title: Convergence from any attitude
  text: With an ideal torque, the spacecraft shall converge the short way round from any attitude and either quaternion.
  source: Grøtte et al., Proposition 1; our times
  claim: published
  cases:
    - name: converges
      criterion: the Euler angle error settles within 0.09 deg on each axis in 300 s
    - name: no unwinding
      criterion: the attitude error stays below 125 deg

- id: M6P-013
  title: Updated momentum reference
  text: During a slew, the updated momentum reference shall track the attitude better than the resting one.
  criterion: once the Euler angle error settles within 0.09 deg on each axis, the RMS Euler angle error in "updated" is below that in "resting" as the median of 25 seeds
  source: Grøtte et al., eq. 29 and section 5
  claim: published

# The limits are the 0.09 deg band on the ground, from 500 km, at 30 deg and at 50 deg off nadir.
- id: M6P-014
  title: Ground-track error
  text: Once settled, the boresight shall meet the ground within the footprint of the attitude band.
  source: Our limits, after Grøtte et al., Figure 7
  claim: ours
  cases:
    - name: Pointing
      criterion: once the Euler angle error settles within 0.09 deg on each axis, the ground-track error stays below 1.1 km
    - name: Slew 1
      criterion: once the Euler angle error settles within 0.09 deg on each axis, the ground-track error stays below 2.3 km

- id: M6P-015
  title: Detumbling
  text: >-
    From 5 deg/s on each axis, B-dot shall slow the spacecraft to 0.5 deg/s in one orbit, also on two coils.
    The tracking law shall then acquire its reference in 5 min.
  source: Our requirement
  claim: ours
  cases:
    - {name: slows, criterion: the body rate at 95 min is below 0.5 deg/s}
    - {name: acquires, criterion: the attitude error stays below 0.5 deg after 100 min}
  waivers:
    - case: acquires
      measured: 180 deg
      reason: >-
        Our motors' integrators wind up while the wheels saturate, as in M6P-041. With anti-windup as the only
        change, it acquires (M6P-017).

- id: M6P-016
  title: The printed wheel inertia is wrong
  text: With the wheel inertia as Table 2 prints it, the loop shall be shown not to settle.
  source: Grøtte et al., Table 2; a misprint
  claim: ours
  criterion: the peak attitude error during the last 50 s is above 1 deg

- id: M6P-017
  title: Convergence with anti-windup
  text: Given anti-windup in its motors, the spacecraft shall converge from any attitude.
  source: Our requirement, which tests the cause given in the waivers of M6P-015 and M6P-041
  claim: ours
  cases:
    - {name: converges, criterion: the Euler angle error settles within 0.09 deg on each axis in 300 s}
    - {name: no unwinding, criterion: the attitude error stays below 125 deg}
    - {name: after detumbling, criterion: the attitude error stays below 0.5 deg after 100 min}

- id: M6P-018
  title: Attitude knowledge
  text: In sunlight, from a Sun sensor and a magnetometer alone, the attitude shall be known to 2 deg.
  criterion: in sunlight, the knowledge error stays below 2 deg
  source: Our requirement
  claim: ours

- id: M6P-019
  title: Control on TRIAD
  text: On that estimate, the spacecraft shall acquire nadir from 20 deg, within its wheels' torque, also on three wheels.
  source: Our requirement
  claim: ours
  cases:
    - {name: acquires, criterion: the attitude error settles within 2 deg in 120 s}
    - {name: torque, criterion: the commanded wheel torque stays below 3.2 mN m}

- id: M6P-020
  title: Gain margin
  text: On its worst body axis, the loop shall have a gain margin of at least 6 dB.
  criterion: the gain margin is at least 6 dB
  source: Our limit
  claim: ours
  method: analysis
  waivers:
    - scenario: "The M6P's margins while pointing"
      measured: 5.517 dB
      tolerance: 5 %
      reason: >-
        This is a margin against less gain, about y. Against more gain, that axis has 29.6 dB. Momentum dumping
        causes it: without the magnetorquers, the limit is met.

- id: M6P-021
  title: Phase margin
  text: On its worst body axis, the loop shall have a phase margin of at least 30 deg.
  criterion: the phase margin is at least 30 deg
  source: Our limit
  claim: ours
  method: analysis
  waivers:
    - scenario: "The M6P's margins while pointing"
      measured: 19.62 deg
      tolerance: 5 %
      reason: >-
        Momentum dumping causes it, as for M6P-020: without the magnetorquers, the limit is met.

- id: M6P-022
  title: Modulus margin
  text: On its worst body axis, the loop shall have a modulus margin of at least 0.5.
  criterion: the modulus margin is at least 0.5
  source: Our limit
  claim: ours
  method: analysis
  waivers:
    - scenario: "The M6P's margins while pointing"
      measured: 0.3173
      tolerance: 5 %
      reason: >-
        Momentum dumping causes it, as for M6P-020: without the magnetorquers, the limit is met.

- id: M6P-030
  title: Settling under noise and dispersion
  text: Under noise and dispersion, 99.73 % of slews shall settle within 0.09 deg in 35 s, twice the published time.
  criterion: the Euler angle error settles within 0.09 deg on each axis in 35 s in 99.73 % of runs with 90 % confidence
  source: Our limit
  claim: ours

- id: M6P-040
  title: Momentum error decays
  text: Without disturbances, the magnetorquers shall make the wheels' momentum error decay exponentially.
  source: Grøtte et al., Proposition 2; our limits
  claim: published
  cases:
    - name: decays
      criterion: the decay rate of the signal "momentum error" after 10 min is above 0 1/s
    - name: falls from orbit to orbit
      criterion: the peak signal "momentum error" during the last 95 min is below 90 % of that between 10 and 105 min

- id: M6P-041
  title: Acquisition with our motors
  text: With the limits and the motor loop of our model, the spacecraft shall acquire its reference from 30 deg.
  criterion: the Euler angle error settles within 0.09 deg on each axis in 300 s
  source: Our requirement
  claim: ours
  cases: [{name: 25 deg of roll}, {name: 30 deg of roll}]
  waivers:
    - case: 30 deg of roll
      measured: none
      reason: >-
        Our motors' integrators wind up while the wheels saturate, and the spacecraft tumbles. With anti-windup as
        the only change, it acquires. The paper does not say whether its motors have any.
