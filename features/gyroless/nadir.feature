Feature: Nadir tracking without a gyro
  The PD+ law takes its damping from the magnetometer.

  Background:
    Given the spacecraft "gyroless"
    And the controller "PD+"
    And it starts at [-45, 50, 30] deg in the inertial frame
    And it points at the nadir

  @REQ-PDM-001 @REQ-PDM-002 @REQ-PDM-004 @REQ-PDM-005 @REQ-PDM-006
  Scenario: Two orbits from standstill
    The plots are the counterparts of the paper's Figure 1.

    When the simulation runs for 12000 s
    Then the attitude error is below 1 deg at 12000 s
    And the rate error is below 1e-4 rad/s at 12000 s
    And the signal "gain condition" stays above 1
    And the reference rate stays at most 1.1e-3 rad/s
    And the magnetic field stays between 2e-5 and 4.5e-5 T
    And the peak signal "rate measurements" is exactly 0
    And the peak attitude error during the last 1000 s is below 5 % of that before 1000 s
    And the mean signal "damping gain" while the magnitude of the latitude is above 60 deg is below that while the magnitude of the latitude is below 30 deg
    And the mean signal "damping torque" while the magnitude of the latitude is above 60 deg is below that while the magnitude of the latitude is below 30 deg

  @REQ-PDM-003
  Scenario Outline: The Lyapunov function
    The counterpart of the paper's Figure 2. It takes a gyro to work the function out, and to use eq. 24.
    The first sample has no rate of the field, and so no damping.

    Given it has a perfect gyro
    And the controller's "eq. 24" is <exact>
    When the simulation runs for 12000 s
    Then the signal "Lyapunov function" decreases after 1 s

    Examples:
      | case   | exact |
      | eq. 24 | 1     |
      | eq. 26 | 0     |

  @REQ-PDM-007
  Scenario: Two orbits with eq. 25 in place of a field model
    Given the controller's "eq. 25" is 1
    When the simulation runs for 12000 s
    Then the attitude error stays below 1 deg during the last 100 s

  @REQ-PDM-020
  Scenario: The periodic loop about nadir
    Given it starts on the reference
    When the simulation runs for 10 s
    Then the largest Floquet multiplier is below 1
