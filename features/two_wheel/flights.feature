Feature: The two-wheel flight experiments
  The paper gives too little to repeat them. The spacecraft files mark what is assumed.

  @REQ-TWO-009
  Scenario: UK-DMC points at nadir for two orbits
    The plots are the counterparts of the paper's Figures 12 and 13.

    Given the spacecraft "ukdmc"
    And the controller "two-wheel zero-momentum"
    And the controller's "k" is 0.01 rad/s
    And the controller's "g" is 0.05 rad/s
    And the controller's "wheel 2 bias" is 100 rpm
    And it points at the nadir
    And it starts at [1.8, 0, 10] deg
    When the simulation runs for 197 min
    Then the roll error stays below 1.5 deg after 49 min
    And the pitch error stays below 5 deg after 49 min
    And the yaw error stays below 5 deg after 49 min
    And the report shows the wheel speed

  @REQ-TWO-010
  Scenario: UoSAT-12 tracks the Sun for two orbits
    The plots are the counterparts of the paper's Figures 10 and 11. The starting error is assumed.

    Given the spacecraft "uosat12"
    And the controller "two-wheel zero-momentum"
    And the controller's "g" is 0.06 rad/s
    And the controller's "wheel 2 bias" is -60 rpm
    And the controller runs every 10 s
    And wheel 3 has failed
    And the gravity gradient acts
    And these values:
      | field                             | value     |
      | spacecraft.wheels[2].speed        | -60 rpm   |
      | spacecraft.sensors.attitude.noise | 0.067 deg |
    And it points at the Sun
    And it starts at [10, 10, 10] deg
    When the simulation runs for 194 min as "controlled"
    Then the peak attitude error after 97 min is below that before 97 min
    And the report shows the wheel speed
    Given the controller's "k" is 0 rad/s
    And the controller's "g" is 0 rad/s
    When the simulation runs for 194 min as "without gains"
    Then after 97 min, the RMS yaw error in "controlled" is below that in "without gains"
