Feature: Imaging

  Background:
    Given the spacecraft "imager"
    And the controller "fsw"
    And the controller's "wait time" is 0 s
    And it points +z at the nadir and +x along the velocity
    And at 0 s the command "go to nadir" is sent

  @REQ-IMG-1 @REQ-IMG-2 @REQ-IMG-3 @REQ-IMG-4 @REQ-IMG-5 @REQ-IMG-6 @REQ-IMG-7
  Scenario: Two orbits at nadir
    When the simulation runs for 2 orbits
    Then the pointing error stays below 0.015 deg for 99.7 % of the time after 10 min
    And the knowledge error stays below 0.02 deg after 10 min
    And the RPE over 2 s stays below 10 arcsec for 95 % of the time after 10 min
    And the position error stays below 100 m after 2 min
    And the angle between the "star tracker" axis and the Sun stays above 40 deg after 10 min
    And the mean power is below 1 W
    And the mean generated power is above 8 W

  @REQ-IMG-8
  Scenario: Margins at nadir
    When the simulation runs for 15 min
    Then the gain margin is at least 6 dB
    And the phase margin is at least 40 deg

  @REQ-IMG-9 @REQ-IMG-10 @REQ-IMG-11
  Scenario: A pass over a target
    Given in target mode it tracks a ground station at 52 deg north, 12 deg east
    And at 5 min the command "track" is sent with 52 deg, 12 deg
    When the simulation runs for 25 min
    Then while it has been in target mode for 90 s, the pointing error stays below 0.1 deg
    And after each time that it leaves target mode, the attitude error settles within 0.1 deg in 90 s
    And the body rate stays below 2 deg/s
    And the commanded wheel torque stays below 3 mN m

  @REQ-IMG-12 @REQ-IMG-13 @REQ-IMG-14 @REQ-IMG-15
  Scenario: A week unattended
    Given the integration step is at most 0.25 s
    When the simulation runs for 7 days
    Then it stays in nadir mode after 10 min
    And the pointing error stays below 0.2 deg after 10 min
    And the wheel speed stays between 500 and 4000 rpm after 10 min
    And the flag "dumping" becomes true at most 12 times in every window of 1 day
