Feature: A four-wheel pyramid slews under quaternion PD control

  Background:
    Given the spacecraft "pyramid"
    And the controller "quaternion PD"
    And it points at [30, 50, 70] deg

  @REQ-SLW-001
  Scenario: Slew from rest
    Given it starts at [0, 0, 0] deg
    When the simulation runs for 120 s
    Then the attitude error settles within 1 deg in 60 s
    And the report shows the Euler angles
    And the report shows the wheel momentum

  @REQ-SLW-002
  Scenario: Slew onto a turning reference
    Given it starts at [0, 0, 0] deg
    And the reference turns at [0.2, 0.2, 0.2] deg/s
    When the simulation runs for 180 s
    Then the attitude error stays below 0.1 deg after 90 s
    And the rate error stays below 0.01 deg/s after 90 s

  @REQ-SLW-003
  Scenario: Holding the target under the disturbance
    Left alone for this long, the disturbance would turn the spacecraft by more than the limit.

    Given it starts on the reference
    When the simulation runs for 600 s
    Then the attitude error stays below 0.01 deg

  @REQ-SLW-004
  Scenario Outline: Slew with a failed wheel
    Given it starts at [0, 0, 0] deg
    And <case> has failed
    When the simulation runs for 400 s
    Then the attitude error settles within 1 deg in 300 s

    Examples:
      | case    |
      | wheel 1 |
      | wheel 2 |
      | wheel 3 |
      | wheel 4 |

  @REQ-SLW-005
  Scenario: Slew out of a tumble
    Given it starts with a rate of [15, -15, 15] deg/s
    When the simulation runs for 60 s
    Then the final body rate is below 0.01 deg/s
    And the report shows the wheel momentum

  @REQ-SLW-006
  Scenario: A fixed attitude and a rate, both asked for
    Given the reference also asks for a rate of [0.2, 0.2, 0.2] deg/s
    When the simulation runs for 120 s
    Then the final attitude error is below 0.1 deg
    And the final rate error is below 0.01 deg/s

  @REQ-SLW-020 @REQ-SLW-021 @REQ-SLW-022
  Scenario: The pyramid's margins after the slew
    When the simulation runs for 120 s
    Then the gain margin is at least 6 dB
    And the phase margin is at least 30 deg
    And the modulus margin is at least 0.5
