# Kristiansen, Schlanbusch and Oland, "PD+ Based Spacecraft Attitude Tracking with Magnetometer Rate Feedback".
- id: PDM-001
  title: Attitude convergence
  text: After 12,000 s, the attitude shall be within 1 deg of nadir.
  criterion: the attitude error is below 1 deg at 12000 s
  source: Our limit, after Kristiansen et al., Figure 1

- id: PDM-002
  title: Rate convergence
  text: After 12,000 s, the rate error shall be below 1e-4 rad/s.
  criterion: the rate error is below 1e-4 rad/s at 12000 s
  source: Our limit, after Kristiansen et al., Figure 1

- id: PDM-003
  title: Lyapunov function
  text: The Lyapunov function shall decrease throughout, with the exact eq. 24 and with its approximation, eq. 26.
  criterion: the signal "Lyapunov function" decreases after 1 s
  source: Kristiansen et al., Figure 2
  cases: [{name: eq. 24}, {name: eq. 26}]
  waivers:
    - case: eq. 26
      measured: 9.507e-19 J
      tolerance: 25 %
      reason: >-
        Eq. 26 drops a term that the proof needs. While the rate error lies along the field there is no damping
        to outweigh it, and the function rises by 1e-18 J in a sample, of the 3e-7 J that it starts with.

- id: PDM-004
  title: Gain condition
  text: The gain condition, and the bounds that it rests on, shall hold along the orbit.
  source: Kristiansen et al., eq. 41 and section V
  cases:
    - {name: gain, criterion: the signal "gain condition" stays above 1}
    - {name: desired rate, criterion: the reference rate stays at most 1.1e-3 rad/s}
    - {name: field, criterion: the magnetic field stays between 2e-5 and 4.5e-5 T}

- id: PDM-005
  title: No rate measurement
  text: The controller shall be given no rate measurement, and shall converge without one.
  source: Kristiansen et al., Proposition 2; our limit
  cases:
    - {name: no gyro, criterion: the peak signal "rate measurements" is exactly 0}
    - {name: converges, criterion: the peak attitude error during the last 1000 s is below 5 % of that before 1000 s}

- id: PDM-006
  title: Damping by latitude
  text: The damping shall be weaker near the poles than near the equator.
  source: Kristiansen et al., section V
  cases:
    - name: as a gain
      criterion: >-
        the mean signal "damping gain" while the magnitude of the latitude is above 60 deg
        is below that while the magnitude of the latitude is below 30 deg
    - name: as a torque
      criterion: >-
        the mean signal "damping torque" while the magnitude of the latitude is above 60 deg
        is below that while the magnitude of the latitude is below 30 deg
  waivers:
    - case: as a gain
      measured: 8.665e-05 N m s
      tolerance: 5 %
      reason: >-
        The damping gain is kb |b|², and a dipole's field is twice as strong at the poles as at the equator.
    - case: as a torque
      measured: 1.186e-08 N m
      tolerance: 5 %
      reason: >-
        Read as the size of the damping torque, it is the same at the poles and the equator to within 1 %.

- id: PDM-007
  title: Remark 4's approximation
  text: With the field's inertial rate approximated by eq. 25, the attitude shall still converge.
  criterion: the attitude error stays below 1 deg during the last 100 s
  source: Kristiansen et al., Remark 4; our limit
  waivers:
    - measured: 64.59 deg
      tolerance: 5 %
      reason: >-
        Put into eq. 22, eq. 25 cancels the whole damping term, so the spacecraft swings about nadir for ever.

- id: PDM-020
  title: Stability of the periodic loop
  text: About nadir, the Floquet multipliers of the closed loop shall lie inside the unit circle.
  criterion: the largest Floquet multiplier is below 1
  source: Our limit, after Kristiansen et al., Proposition 2
  method: analysis
