Feature: Nadir tracking without a gyro
  The PD+ law takes its damping from the magnetometer.

  Background:
    Given the spacecraft "gyroless"
    And the controller "PD+"
    And it starts at [-45, 50, 30] deg in the inertial frame
    And it points at the nadir

  @REQ-PDM-001 @REQ-PDM-002 @REQ-PDM-004 @REQ-PDM-005
  Scenario: Two orbits from standstill
    The plots are the counterparts of the paper's Figure 1.

    When the simulation runs for 12000 s
    Then the attitude error at 12000 s is below 1 deg
    And the rate error at 12000 s is below 1e-4 rad/s
    And the signal "gain condition" stays above 1
    And the reference rate stays at most 1.1e-3 rad/s
    And the magnetic field stays between 2e-5 and 4.5e-5 T
    And the peak signal "rate measurements" is exactly 0
    And the peak attitude error during the last 1000 s is below 5 % of that before 1000 s

  @REQ-PDM-003 @REQ-PDM-006 @REQ-PDM-008 @REQ-PDM-009
  Scenario: The exact law of section V
    The counterpart of the paper's Figures 1 and 2. It takes a gyro to use eq. 24, and to work the Lyapunov
    function out. The first sample has no rate of the field, and so no damping.

    Given it has a perfect gyro
    And the controller's "eq. 24" is 1
    When the simulation runs for 12000 s
    Then the signal "Lyapunov function" decreases after 1 s
    And taking all periods together, the mean signal "damping torque" while the magnitude of the latitude is above 60 deg is below that while the magnitude of the latitude is below 30 deg
    And taking all periods together, the mean signal "Lyapunov decay rate" while the magnitude of the latitude is above 60 deg is below that while the magnitude of the latitude is below 30 deg
    And the final signal "stated bound on lambda" is 7e-11 1/s within 15 %
    And the signal "bound on lambda" stays above 7e-11 1/s

  @REQ-PDM-007
  Scenario: Two orbits with eq. 25 in place of a field model
    Remark 4 offers it close to the reference, so the run starts there.

    Given the controller's "eq. 25" is 1
    And it starts at [0.5, 0.5, 0.5] deg from the reference
    When the simulation runs for 12000 s
    Then the peak attitude error during the last 3000 s is below 50 % of that before 3000 s

  @REQ-PDM-020
  Scenario: The periodic loop about nadir
    Given it starts on the reference
    When the simulation runs for 10 s
    Then the largest Floquet multiplier is below 1
