Feature: UASat's other pointing modes
  The paper specifies these modes but does not simulate them. Each starts outside its limit,
  so that the controller has to acquire the target, and then lasts half an hour.

  Background:
    Given the spacecraft "uasat"
    And the controller "geometric"

  @REQ-UAS-009
  Scenario: Staring at a star
    Given it points at [20, -30, 40] deg
    And it starts at [3, -3, 3] deg from the reference
    When the simulation runs for 30 min
    Then the attitude error stays below 1 deg after 60 s

  @REQ-UAS-010
  Scenario: Watching the limb
    Given it points at the limb
    And it starts at [3, -3, 3] deg from the reference
    When the simulation runs for 30 min
    Then the roll error stays below 2 deg after 60 s
    And the pitch error stays below 2 deg after 60 s
    And the yaw error stays below 0.4 deg after 60 s

  @REQ-UAS-011
  Scenario: Spinning with the panels to the Sun
    The panels are on the sides, so the telescope is held square to the Sun line.
    The spin rate is assumed.

    Given it points at the Sun
    And the reference is offset by [0, 90, 0] deg
    And the reference turns at [0, 0, 1] deg/s
    And it starts at [12, -5, 0] deg from the reference
    When the simulation runs for 30 min
    Then the pointing error stays below 10 deg after 60 s

  @REQ-UAS-013
  Scenario: Retargeting by 120 deg
    The profile is assumed. Its acceleration asks a third of one wheel's torque of the largest inertia.

    Given from 20 s it points at [90, 0, 90] deg
    And the slew is limited to 1 deg/s and 0.05 deg/s^2
    When the simulation runs for 240 s
    Then the commanded wheel torque stays at most 7.4e-3 N m
    And the attitude error stays below 1 deg
    And the report shows the body rate
