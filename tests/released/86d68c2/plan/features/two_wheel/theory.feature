Feature: The singular two-wheel law

  @REQ-TWO-004
  Scenario: Without saturation
    The theory has the body follow the desired rate exactly, so the wheels are unlimited and the sampling fast.

    Given the spacecraft "uosat12"
    And the controller "two-wheel zero-momentum"
    And the controller's "a" is 1e6
    And the controller runs every 0.05 s
    And wheel 3 has failed
    And it starts at the quaternion [0.8246, 0.2, 0.2, 0.2]
    And these values:
      | field                           | value |
      | spacecraft.wheels[*].max_torque | none  |
      | spacecraft.wheels[*].max_speed  | none  |
    When the simulation runs for 150 s
    Then the decay rate of the error quaternion about z is 0.04 1/s within 15 %
    And the attitude error never rises

  @REQ-TWO-015
  Scenario Outline: The singular term without saturation
    Given the spacecraft "uosat12"
    And the controller "two-wheel zero-momentum"
    And the controller's "a" is 1e6
    And the controller's "g" is <g> rad/s
    And the controller runs every 0.05 s
    And wheel 3 has failed
    And it starts at the quaternion [0.8246, 0.2, 0.2, 0.2]
    And these values:
      | field                           | value |
      | spacecraft.wheels[*].max_torque | none  |
      | spacecraft.wheels[*].max_speed  | none  |
    When the simulation runs for 400 s
    Then the decay rate of the signal "singular term" after 200 s is <rate> 1/s within 15 %

    Examples:
      | case     | g    | rate  |
      | g = 4k   | 0.08 | 0.02  |
      | g = 2.5k | 0.05 | 0.005 |

  @REQ-TWO-001
  Scenario Outline: Another axis fails
    Given the spacecraft "uosat12"
    And the controller "two-wheel zero-momentum"
    And <case> has failed
    And it starts at [20, 20, 20] deg
    When the simulation runs for 10500 s
    Then the attitude error settles within 1 deg on each axis in 10000 s after 500 s

    Examples:
      | case    |
      | wheel 1 |
      | wheel 2 |

  @REQ-TWO-020
  Scenario: Two wheels at rest
    Of the six directions of attitude and rate, the two wheels reach four. That is why the law is singular.

    Given the spacecraft "uosat12"
    And the controller "two-wheel zero-momentum"
    And wheel 3 has failed
    When the simulation runs for 10 s
    Then the controllability rank is exactly 4
