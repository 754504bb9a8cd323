Feature: Faults, and safe mode

  Background:
    Given the spacecraft "imager"
    And the controller "fsw"
    And the controller's "wait time" is 0 s
    And it points +z at the nadir and +x along the velocity
    And at 0 s the command "go to nadir" is sent

  @REQ-FLT-1 @REQ-FLT-2
  Scenario Outline: One fault: <fault>
    Given <fault>
    When the simulation runs for 40 min
    Then from 5 min after each time that a fault comes, the pointing error stays below 0.5 deg
    And it never leaves nadir mode

    Examples:
      | fault                                            |
      | wheel 1 loses power at 10 min                    |
      | wheel 2 seizes at 10 min                         |
      | wheel 3 has reversed polarity from 10 min        |
      | wheel 4 gains 0.5 mN m of friction at 10 min     |
      | the sensor "gyro_a" drops out at 10 min          |
      | the sensor "gyro_a" sticks at 10 min             |
      | the sensor "magnetometer_a" drops out at 10 min  |
      | the sensor "magnetometer_a" sticks at 10 min     |
      | the star tracker drops out at 10 min for 15 min  |
      | the star tracker sticks at 10 min for 15 min     |
      | the GNSS receiver drops out at 10 min for 20 min |
      | the GNSS receiver sticks at 10 min for 20 min    |
      | the y magnetorquer fails at 10 min               |
      | the controller misses 8 cycles at 10 min         |

  @REQ-FLT-3
  Scenario: Without the star tracker for ten minutes
    Given the star tracker drops out at 30 min for 10 min
    When the simulation runs for 45 min
    Then the pointing error stays below 0.2 deg after 10 min

  @REQ-FLT-4
  Scenario: Without GNSS for twenty minutes
    Given the GNSS receiver drops out at 10 min for 20 min
    When the simulation runs for 35 min
    Then the position error stays below 2 km after 2 min

  @REQ-FLT-5 @REQ-FLT-6 @REQ-FLT-7
  Scenario: The star tracker is lost for good
    Given the star tracker drops out at 10 min
    When the simulation runs for 2 orbits
    Then whenever the sensor "star tracker" fails, it enters safe mode within 21 min
    And while it has been in sunlight for 3 min and it has been in safe mode for 3 min, the angle between the "wing" axis and the Sun stays at most 1 deg
    And while it has been in sunlight for 3 min and it has been in safe mode for 3 min, the generated power stays above 21 W

  @REQ-FLT-8 @REQ-FLT-9
  Scenario: Safe on coarse Sun sensors alone
    Given the fine sun sensor drops out at 0 s
    And at 10 min the command "go to safe" is sent
    When the simulation runs for 2 orbits
    Then whenever the command "go to safe" is sent, it enters safe mode within 1 s
    And while it has been in safe mode for 5 min, the angle between the "wing" axis and the Sun stays at most 25 deg

  @REQ-FLT-10
  Scenario: Back from safe mode
    Given at 10 min the command "go to safe" is sent
    And 10 min after it enters safe mode, the command "go to nadir" is sent
    When the simulation runs for 40 min
    Then after each time that it leaves safe mode, the attitude error settles within 0.1 deg in 5 min

  @REQ-FLT-11
  Scenario: A second wheel fails
    Given wheel 1 loses power at 10 min
    And wheel 2 loses power at 20 min
    When the simulation runs for 40 min
    Then whenever wheel 2 fails, it enters safe mode within 5 min

  @REQ-FLT-12
  Scenario: The ground inhibits the fault responses
    Given at 5 min the controller's "fdir enabled" becomes 0
    And the star tracker drops out at 10 min
    When the simulation runs for 40 min
    Then it never enters safe mode

  @REQ-FLT-13
  Scenario: The computer restarts
    Given at 10 min the controller is reset
    When the simulation runs for 40 min
    Then whenever the controller is reset, it enters nadir mode within 15 min
