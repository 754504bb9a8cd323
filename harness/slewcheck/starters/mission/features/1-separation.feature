Feature: From separation to the first picture

  Background:
    Given the spacecraft "imager"
    And the controller "fsw"
    And it points +z at the nadir and +x along the velocity

  @REQ-SEP-1 @REQ-SEP-2 @REQ-SEP-3 @REQ-SEP-4 @REQ-SEP-5 @REQ-SEP-6
  Scenario: A tumbling release
    Given it starts with a rate of [6, -7, 4] deg/s
    When the simulation runs for 3 orbits
    Then the wheel torque stays at most 0 N m for the first 30 min
    And the dipole stays at most 0 A m^2 for the first 30 min
    And the body rate falls below 1 deg/s within 2 orbits
    And the mode goes through "wait", "detumble", "sun", "nadir" in order
    And the mode changes at most 3 times
    And it leaves detumble mode only after the body rate falls below 1.1 deg/s each time
    And while it has been in nadir mode for 5 min, the pointing error stays below 1 deg
    And the report shows the wheel speed

  @REQ-SEP-7
  Scenario: Any release
    Given it starts tumbling at 10 deg/s about any axis
    And these dispersions:
      | field                               | distribution           |
      | initial.attitude                    | any rotation           |
      | orbit.true_anomaly                  | between 0 and 360 deg  |
      | spacecraft.inertia                  | within 5 %             |
      | spacecraft.residual_dipole          | within 50 %            |
      | spacecraft.wheels[*].torque_gain    | within 5 %             |
      | spacecraft.wheels[*].axis           | tilted by up to 1 deg  |
    When the campaign runs for 3 orbits
    Then it enters nadir mode within 2.5 orbits and stays there in 90 % of runs with 90 % confidence

  @REQ-SEP-8
  Scenario: The worst release
    Given it starts tumbling at 30 deg/s about y
    When the simulation runs for 6 orbits
    Then it enters sun mode within 5 orbits

  @REQ-SEP-9
  Scenario: Coils that are wired backwards
    Given it starts with a rate of [6, -7, 4] deg/s
    And the x magnetorquer has reversed polarity
    And the y magnetorquer has reversed polarity
    And when the body rate rises above 12 deg/s, the controller's "x coil polarity" becomes -1
    And when the body rate rises above 12 deg/s, the controller's "y coil polarity" becomes -1
    When the simulation runs for 4 orbits
    Then whenever the body rate rises above 12 deg/s, it enters sun mode within 2 orbits
