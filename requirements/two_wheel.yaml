# Horri and Palmer, "Practical Implementation of Attitude-Control Algorithms for an Underactuated Satellite".
- id: TWO-001
  title: Zero-momentum law converges
  text: On two wheels, the zero-momentum law shall bring all three axes within 1 deg in 10,000 s.
  criterion: the attitude error settles within 1 deg on each axis in 10000 s after 500 s
  source: Our limit, after Horri and Palmer, Figure 2
  claim: ours

- id: TWO-002
  title: Rate tracking converges
  text: On two wheels, rate tracking shall bring all three axes within 1 deg in 10,000 s.
  criterion: the attitude error settles within 1 deg on each axis in 10000 s after 500 s
  source: Our limit, after Horri and Palmer, Figure 4
  claim: ours

# The paper sets no deadline. The 30,000 s is the length of the run, and the measured value is the time taken.
- id: TWO-003
  title: Min-norm laws converge
  attributes: {headline: "Two wheels control three axes, in the published times"}
  text: On two wheels, each min-norm law shall bring all three axes to the reference.
  source: Horri and Palmer, sections V and VI.A
  claim: published
  cases:
    - {name: converges, criterion: the attitude error stays below 0.001 deg during the last 1000 s}
    - name: time to 1 deg
      criterion: the settling time of the attitude error within 1 deg on each axis after 500 s is below 30000 s

- id: TWO-004
  title: The singular law's theory
  text: Without saturation, q3 shall decay at g/2, and q4 shall never fall.
  source: Horri and Palmer, eqs. 9 and 10
  claim: published
  cases:
    - {name: q3, criterion: the decay rate of the error quaternion about z is 0.04 1/s within 15 %}
    - {name: q4, criterion: the attitude error never rises}

# q4 within 0.02 of 1 is 22.96 deg, and within 0.01 is 16.22 deg. The paper calls the first 0.5 deg.
- id: TWO-005
  title: Settling times
  attributes: {headline: "Two wheels control three axes, in the published times"}
  text: Each law shall settle in the published times, with the band read as a tolerance on q4, or as 0.5 deg.
  source: Horri and Palmer, section VI.A
  claim: published
  cases:
    - name: zero-momentum, q4 to 0.02
      criterion: the settling time of the attitude error within 22.96 deg after 500 s is 2452.1 s within 15 %
    - name: zero-momentum, q4 to 0.01
      criterion: the settling time of the attitude error within 16.22 deg after 500 s is 2956.5 s within 15 %
    - name: zero-momentum, 20 deg
      criterion: the settling time of the attitude error within 0.5 deg on each axis after 500 s is 2452.1 s within 15 %
    - name: rate tracking, q4 to 0.02
      criterion: the settling time of the attitude error within 22.96 deg after 500 s is 2918.8 s within 15 %
    - name: rate tracking, q4 to 0.01
      criterion: the settling time of the attitude error within 16.22 deg after 500 s is 7072.9 s within 15 %
    - name: rate tracking, 20 deg
      criterion: the settling time of the attitude error within 0.5 deg on each axis after 500 s is 2918.8 s within 15 %
    - name: scheduled, q4 to 0.02
      criterion: the settling time of the attitude error within 22.96 deg after 500 s is 521.5 s within 15 %
    - name: scheduled, q4 to 0.01
      criterion: the settling time of the attitude error within 16.22 deg after 500 s is 1748.4 s within 15 %
    - name: scheduled, 20 deg
      criterion: the settling time of the attitude error within 0.5 deg on each axis after 500 s is 521.5 s within 15 %
  waivers:
    - case: zero-momentum, q4 to 0.02
      measured: 191.5 s
      tolerance: 5 %
      reason: &two-005-1 >-
        The cause is unknown. The printed start is not a unit quaternion, and the printed band is 23 deg, not the
        0.5 deg stated. No reading that we tried of these, the wheels or the gains gives the six times together.
    - case: zero-momentum, q4 to 0.01
      measured: 1085 s
      tolerance: 5 %
      reason: *two-005-1
    - case: rate tracking, q4 to 0.02
      measured: 192.6 s
      tolerance: 5 %
      reason: *two-005-1
    - case: rate tracking, q4 to 0.01
      measured: 1072 s
      tolerance: 5 %
      reason: *two-005-1
    - case: scheduled, q4 to 0.02
      measured: 305.6 s
      tolerance: 5 %
      reason: *two-005-1
    - case: scheduled, q4 to 0.01
      measured: 1051 s
      tolerance: 5 %
      reason: *two-005-1
    - case: zero-momentum, 20 deg
      measured: 3489 s
      tolerance: 5 %
      reason: *two-005-1
    - case: rate tracking, 20 deg
      measured: 3366 s
      tolerance: 5 %
      reason: *two-005-1
    - case: scheduled, 20 deg
      measured: 9709 s
      tolerance: 5 %
      reason: *two-005-1

- id: TWO-006
  title: Integrated torque
  text: Each law shall use the published integrated torque, from either reading of the starting attitude.
  criterion: the integral of the control torque after 500 s is <figure> within 15 %
  source: Horri and Palmer, section VI.A
  claim: published
  cases:
    - {name: "zero-momentum, quaternion", figure: 19.2 N m s}
    - {name: "rate tracking, quaternion", figure: 19.62 N m s}
    - {name: "scheduled, quaternion", figure: 9.84 N m s}
    - {name: "zero-momentum, 20 deg", figure: 19.2 N m s}
    - {name: "rate tracking, 20 deg", figure: 19.62 N m s}
    - {name: "scheduled, 20 deg", figure: 9.84 N m s}
  waivers:
    - case: zero-momentum, quaternion
      measured: 26.56 N m s
      tolerance: 10 %
      reason: &two-006-1 >-
        The cause is unknown. The figure reproduces from the paper's other start, 20 deg on each axis, but also from
        this one if the integral ends 4000 s after the switch. The paper does not say where it ends. At convergence,
        its ranking of the three laws comes out reversed from either start.
    - case: rate tracking, quaternion
      measured: 22.92 N m s
      tolerance: 10 %
      reason: *two-006-1
    - case: scheduled, quaternion
      measured: 39.55 N m s
      tolerance: 10 %
      reason: &two-006-2 >-
        The cause is unknown. The paper's ranking comes out reversed: it has this law use the least and rate tracking
        the most. We integrate until each law has converged, which takes this one far longer. Over the first 5000 s it
        does use the least, and the paper does not say where its integral ends.
    - case: scheduled, 20 deg
      measured: 31.71 N m s
      tolerance: 10 %
      reason: *two-006-2

# The published times are in the ratio 59 %, to which the 15 % tolerance is added.
- id: TWO-007
  title: Benefit of the scheduled law
  text: The scheduled law shall settle 41 % sooner than the zero-momentum law, on less torque.
  source: Horri and Palmer, section VI.A
  claim: published
  cases:
    - name: sooner
      criterion: >-
        after 500 s, the settling time of the attitude error within 16.22 deg in
        "scheduled" is at most 68 % of that in "zero-momentum"
    - name: less torque
      criterion: after 500 s, the integral of the control torque in "scheduled" is below that in "zero-momentum"
  waivers:
    - case: sooner
      measured: 1051 s
      tolerance: 5 %
      reason: >-
        The cause is unknown. It settles 3 % sooner. Other readings of the start, the wheels and the gains range
        from later to 72 % sooner, and none gives the published times of both laws.
    - case: less torque
      measured: 39.55 N m s
      tolerance: 5 %
      reason: >-
        The cause is unknown. At convergence it has used half as much again, though over the first 7500 s it uses
        less. It also uses less with a saturation of 0.1, but the paper gives 0.025.

- id: TWO-008
  title: Slowest sampling
  text: The zero-momentum law shall work when sampled every 5 s, and not when sampled more slowly.
  source: Horri and Palmer, section VI.A
  claim: published
  cases:
    - {name: works at 5 s, criterion: the settling time of the attitude error within 1 deg after 500 s is below 10000 s}
    - {name: lost at 10 s, criterion: the settling time of the attitude error within 1 deg after 500 s is above 10000 s}
  waivers:
    - case: lost at 10 s
      measured: 3124 s
      reason: >-
        The cause is unknown, since the paper does not show these runs. It still converges at 10 s and at 40 s, and
        not at 60 s. The paper's own flight experiment on UoSAT-12 was sampled at 10 s.

- id: TWO-009
  title: A likeness of UK-DMC at nadir
  text: After half an orbit, it shall hold its unactuated x axis to 1.5 deg, and the others to 5 deg.
  source: Our spacecraft, held to the flight figures of Horri and Palmer, section VI.B
  claim: ours
  cases:
    - {name: roll, criterion: the roll error stays below 1.5 deg after 49 min}
    - {name: pitch, criterion: the pitch error stays below 5 deg after 49 min}
    - {name: yaw, criterion: the yaw error stays below 5 deg after 49 min}
  waivers:
    - case: roll
      measured: 7.5 deg
      tolerance: 25 %
      reason: &two-009-1 >-
        We invented the inertia, the wheels and the disturbances, so this says nothing about the flight. The orbit
        rate, the residual dipole and the gravity gradient each break all three limits alone. With none of them, the
        limits are met on each of eight seeds.
    - case: pitch
      measured: 12.41 deg
      tolerance: 25 %
      reason: *two-009-1
    - case: yaw
      measured: 180 deg
      tolerance: 25 %
      reason: *two-009-1

- id: TWO-010
  title: UoSAT-12 on the Sun
  text: While tracking the Sun on two wheels, the error shall not grow, and the law shall reduce that of the unactuated axis.
  source: Our limits and starting error, after Horri and Palmer, section VI.B
  claim: ours
  cases:
    - {name: does not grow, criterion: the peak attitude error after 97 min is below that before 97 min}
    - {name: acts on yaw, criterion: 'after 97 min, the RMS yaw error in "controlled" is below that in "without gains"'}

- id: TWO-011
  title: Min-norm laws with a wider saturation
  text: With twice the published saturation, each min-norm law shall bring all three axes within 1 deg in 10,000 s.
  criterion: the attitude error settles within 1 deg on each axis in 10000 s after 500 s
  source: Our requirement
  claim: ours
  cases: [{name: min-norm}, {name: scheduled min-norm}]

# Eq. 8 asks for at most k |q1, q2| + √2 g a, which is 0.53 deg/s from the printed quaternion.
- id: TWO-012
  title: Rate tracking does not overshoot
  text: Under rate tracking, the body shall turn no faster than the law can ask it to.
  criterion: the body rate stays below 0.53 deg/s after 500 s
  source: Our limit, from Horri and Palmer, eq. 8
  claim: ours

- id: TWO-013
  title: Rate tracking is less efficient
  text: Rate tracking shall settle later than the zero-momentum law, on more torque.
  source: Horri and Palmer, section VI.A
  claim: published
  cases:
    - name: later
      criterion: >-
        after 500 s, the settling time of the attitude error within 16.22 deg in "rate
        tracking" is above that in "zero-momentum"
    - name: more torque
      criterion: after 500 s, the integral of the control torque in "rate tracking" is above that in "zero-momentum"
  waivers:
    - case: later
      measured: 1072 s
      tolerance: 5 %
      reason: &two-013-1 >-
        The cause is unknown. We measure the opposite from either start: rate tracking converges a little sooner, on
        14 % less torque.
    - case: more torque
      measured: 22.92 N m s
      tolerance: 5 %
      reason: *two-013-1

- id: TWO-014
  title: The scheduled law suppresses the overshoot
  text: The unactuated axis shall overshoot more under rate tracking than under the scheduled law.
  criterion: after 500 s, the overshoot of the yaw error in "rate tracking" is above that in "scheduled"
  source: Horri and Palmer, section VI.A, on Figures 8 and 9
  claim: published
  waivers:
    - measured: 0 deg
      reason: >-
        The cause is unknown. Under rate tracking our q3 does not overshoot at all, so there is nothing to suppress.

# By section III.C, q3 decays at g/2 and q1² + q2² at k, so their ratio decays at g/2 - k.
- id: TWO-015
  title: The singular term vanishes
  text: Without saturation, and with g above 2k, q3 / (q1² + q2²) shall decay exponentially.
  criterion: the decay rate of the signal "singular term" after 200 s is <figure> within 15 %
  source: Horri and Palmer, section III.C
  claim: published
  cases: [{name: g = 4k, figure: 0.02 1/s}, {name: g = 2.5k, figure: 0.005 1/s}]

- id: TWO-016
  title: The singular laws converge
  attributes: {headline: "Two wheels control three axes, in the published times"}
  text: On two wheels, the zero-momentum law and rate tracking shall each bring all three axes to the reference.
  criterion: the attitude error stays below 0.001 deg during the last 1000 s
  source: Horri and Palmer, sections IV and VI.A
  claim: published

- id: TWO-020
  title: No smooth law exists
  text: At rest with no momentum, the two-wheel spacecraft's linearisation shall be shown not to be controllable.
  criterion: the controllability rank is exactly 4
  source: Horri and Palmer, section I
  claim: published
  method: analysis
