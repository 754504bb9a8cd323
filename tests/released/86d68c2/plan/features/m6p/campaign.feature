Feature: The M6P under noise and dispersion

  @REQ-M6P-030
  Scenario: Many runs of Slew 1
    The paper states no dispersions, so these are ours.

    Given the spacecraft "m6p"
    And the controller "tracking"
    And it starts at [-1, 33, -1] deg in the orbit frame
    And it points at [0, 30, 0] deg in the orbit frame
    And the reference turns at [0, -0.8, 0] deg/s
    And these dispersions:
      | field                                 | distribution                    |
      | initial.attitude                      | tilted by up to 1 deg           |
      | initial.rate                          | uniform within 0.05 deg/s       |
      | spacecraft.inertia                    | uniform within 5 %              |
      | spacecraft.wheels[*].axis             | tilted by up to 1 deg           |
      | spacecraft.wheels[*].inertia          | uniform within 2 %              |
      | spacecraft.wheels[*].viscous_friction | uniform within 20 %             |
      | spacecraft.sensors.attitude.bias      | normal with deviation 0.003 deg |
      | spacecraft.delay                      | uniform between 0 and 50 ms     |
    When the campaign runs for 100 s
    Then the Euler angle error settles within 0.09 deg on each axis in 35 s in 99.73 % of runs with 90 % confidence
