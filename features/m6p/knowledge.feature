Feature: The M6P without its attitude solution
  The sensors' errors are ours. The controller reports the estimate that it flies on.

  Background:
    Given the spacecraft "m6p"
    And the controller "TRIAD PD"
    And it has no attitude sensor
    And it has a perfect Sun sensor
    And these values:
      | field                                 | value    |
      | spacecraft.sensors.sun.noise          | 0.05 deg |
      | spacecraft.sensors.magnetometer.noise | 30 nT    |
    And it points at the nadir

  @REQ-M6P-018
  Scenario: TRIAD over an orbit
    When the simulation runs for 95 min
    Then in sunlight, the knowledge error stays below 2 deg

  @REQ-M6P-019
  Scenario: Acquiring nadir on the estimate
    Given it starts at [20, -20, 20] deg
    When the simulation runs for 300 s
    Then the attitude error settles within 2 deg in 120 s
    And the commanded wheel torque stays below 3.2 mN m

  @REQ-M6P-019
  Scenario: Acquiring nadir on the estimate, without the skewed wheel
    Given it starts at [20, -20, 20] deg
    And the wheels start at 0 rpm
    And wheel 4 has failed
    When the simulation runs for 300 s
    Then the attitude error settles within 2 deg in 120 s
