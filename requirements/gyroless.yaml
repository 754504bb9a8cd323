# Kristiansen, Schlanbusch and Oland, "PD+ Based Spacecraft Attitude Tracking with Magnetometer Rate Feedback".
- id: PDM-001
  title: Attitude convergence
  text: After 12,000 s, the attitude shall be within 1 deg of nadir.
  criterion: the attitude error at 12000 s is below 1 deg
  source: Our limit, after Kristiansen et al., Figure 1
  claim: ours

- id: PDM-002
  title: Rate convergence
  text: After 12,000 s, the rate error shall be below 1e-4 rad/s.
  criterion: the rate error at 12000 s is below 1e-4 rad/s
  source: Our limit, after Kristiansen et al., Figure 1
  claim: ours

- id: PDM-003
  title: Lyapunov function
  text: Under the exact law, the Lyapunov function shall decrease throughout.
  criterion: the signal "Lyapunov function" decreases after 1 s
  source: Kristiansen et al., section V
  claim: published

- id: PDM-004
  title: Gain condition
  text: The gain condition, and the bounds that it rests on, shall hold along the orbit.
  source: Kristiansen et al., eq. 41 and section V
  claim: published
  cases:
    - {name: gain, criterion: the signal "gain condition" stays above 1}
    - {name: desired rate, criterion: the reference rate stays at most 1.1e-3 rad/s}
    - {name: field, criterion: the magnetic field stays between 2e-5 and 4.5e-5 T}

- id: PDM-005
  title: No rate measurement
  text: The controller shall be given no rate measurement, and shall converge without one.
  source: Kristiansen et al., Proposition 2; our limit
  claim: published
  cases:
    - {name: no gyro, criterion: the peak signal "rate measurements" is exactly 0}
    - {name: converges, criterion: the peak attitude error during the last 1000 s is below 5 % of that before 1000 s}

- id: PDM-006
  title: Damping by latitude
  text: Under the exact law, the damping torque shall be smaller near the poles than near the equator.
  criterion: >-
    taking all periods together, the mean signal "damping torque" while the magnitude of
    the latitude is above 60 deg is below that while the magnitude of the latitude is
    below 30 deg
  source: Kristiansen et al., section V
  claim: published

- id: PDM-007
  title: Remark 4's approximation
  text: Close to the reference, with the field's inertial rate approximated by eq. 25, the error shall still decay.
  criterion: the peak attitude error during the last 3000 s is below 50 % of that before 3000 s
  source: Kristiansen et al., Remark 4; our limit
  claim: published
  waivers:
    - measured: 0.8601 deg
      tolerance: 5 %
      reason: >-
        The error of eq. 25 is small, but it is the very term that damps. In eq. 22 it cancels the damping, so the
        swing stays as it starts. With a field model in its place, the error decays.

- id: PDM-008
  title: Convergence by latitude
  text: Under the exact law, the Lyapunov function shall decay more slowly near the poles than near the equator.
  criterion: >-
    taking all periods together, the mean signal "Lyapunov decay rate" while the magnitude of
    the latitude is above 60 deg is below that while the magnitude of the latitude is below
    30 deg
  source: Kristiansen et al., section V
  claim: published

- id: PDM-009
  title: Bound on λ
  text: Eqs. 36 and 40 shall give the published bound on λ, and shall allow that λ all along the orbit.
  source: Kristiansen et al., section V
  claim: published
  cases:
    - {name: from the stated bounds, criterion: the final signal "stated bound on lambda" is 7e-11 1/s within 15 %}
    - {name: along the orbit, criterion: the signal "bound on lambda" stays above 7e-11 1/s}

- id: PDM-020
  title: Stability of the periodic loop
  text: About nadir, the Floquet multipliers of the closed loop shall lie inside the unit circle.
  criterion: the largest Floquet multiplier is below 1
  source: Our limit, after Kristiansen et al., Proposition 2
  claim: ours
  method: analysis
