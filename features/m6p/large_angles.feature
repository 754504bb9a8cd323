Feature: The M6P far from its reference

  Background:
    Given the spacecraft "m6p"
    And the controller "tracking"
    And it points at [0, 30, 0] deg in the orbit frame

  @REQ-M6P-041
  Scenario Outline: Acquiring with our motors
    Given it starts at <start> deg from the reference
    When the simulation runs for 400 s
    Then the Euler angle error settles within 0.09 deg on each axis in 300 s

    Examples:
      | case           | start      |
      | 25 deg of roll | [25, 0, 0] |
      | 30 deg of roll | [30, 0, 0] |

  @REQ-M6P-017
  Scenario Outline: Starting 120 deg off, with anti-windup
    Given it starts at the quaternion <start> from the reference
    And these values:
      | field                                  | value |
      | spacecraft.wheels[*].motor.anti_windup | true  |
    When the simulation runs for 400 s
    Then the Euler angle error settles within 0.09 deg on each axis in 300 s
    And the attitude error stays below 125 deg

    Examples:
      | case     | start                    |
      | positive | [0.5, 0.5, 0.5, 0.5]     |
      | negated  | [-0.5, -0.5, -0.5, -0.5] |

  @REQ-M6P-017
  Scenario Outline: Starting upside down, with anti-windup
    Given it starts at the quaternion <start> from the reference
    And these values:
      | field                                  | value |
      | spacecraft.wheels[*].motor.anti_windup | true  |
    When the simulation runs for 400 s
    Then the Euler angle error settles within 0.09 deg on each axis in 300 s

    Examples:
      | case    | start        |
      | about x | [0, 1, 0, 0] |
      | about y | [0, 0, 1, 0] |
      | about z | [0, 0, 0, 1] |

  @REQ-M6P-015
  Scenario: Detumbling, then acquiring the reference
    Given the controller "B-dot"
    And it starts at [0, 0, 0] deg in the inertial frame
    And it starts with a rate of [5, -5, 5] deg/s
    And the wheels start at 0 rpm
    And from 95 min the controller is "tracking"
    When the simulation runs for 110 min
    Then the body rate at 95 min is below 0.5 deg/s
    And the attitude error stays below 0.5 deg after 100 min

  @REQ-M6P-017
  Scenario: Acquiring the reference after detumbling, with anti-windup
    Given the controller "B-dot"
    And it starts at [0, 0, 0] deg in the inertial frame
    And it starts with a rate of [5, -5, 5] deg/s
    And the wheels start at 0 rpm
    And these values:
      | field                                  | value |
      | spacecraft.wheels[*].motor.anti_windup | true  |
    And from 95 min the controller is "tracking"
    When the simulation runs for 110 min
    Then the attitude error stays below 0.5 deg after 100 min

  @REQ-M6P-015
  Scenario: Detumbling on two coils
    Given the controller "B-dot"
    And it starts at [0, 0, 0] deg in the inertial frame
    And it starts with a rate of [5, -5, 5] deg/s
    And the wheels start at 0 rpm
    And the z magnetorquer fails at 0 s
    When the simulation runs for 95 min
    Then the body rate at 95 min is below 0.5 deg/s

  Rule: With the ideal torque of Proposition 1

    Background:
      Given the controller's "dumping gain" is 0 1/s
      And these values:
        | field                                 | value       |
        | spacecraft.wheels[*].motor            | none        |
        | spacecraft.wheels[*].max_torque       | none        |
        | spacecraft.wheels[*].max_speed        | none        |
        | spacecraft.wheels[*].max_momentum     | none        |
        | spacecraft.wheels[*].viscous_friction | 0 N m s/rad |
        | spacecraft.wheels[*].dead_zone        | 0 rpm       |
        | spacecraft.wheels[*].resolution       | 0 rpm       |

    @REQ-M6P-012
    Scenario Outline: Starting far from the reference
      Given it starts at the quaternion <start> from the reference
      When the simulation runs for 400 s
      Then the Euler angle error settles within 0.09 deg on each axis in 300 s
      And the attitude error stays below 125 deg

      Examples:
        | case             | start                    |
        | 120 deg          | [0.5, 0.5, 0.5, 0.5]     |
        | 120 deg, negated | [-0.5, -0.5, -0.5, -0.5] |
        | 10 deg, negated  | [-0.996, 0, 0.087, 0]    |

    @REQ-M6P-012
    Scenario Outline: Starting upside down
      Given it starts at the quaternion <start> from the reference
      When the simulation runs for 400 s
      Then the Euler angle error settles within 0.09 deg on each axis in 300 s

      Examples:
        | case    | start        |
        | about x | [0, 1, 0, 0] |
        | about y | [0, 0, 1, 0] |
        | about z | [0, 0, 0, 1] |
