Feature: The M6P's published performance
  Six strategies by six figures. Slew 1 starts off its reference, and Slew 2 on it.
  A has the magnetorquers on, and B has them off. The jitter is on the wheel speed, as we read the text.

  @REQ-M6P-001 @REQ-M6P-002 @REQ-M6P-003 @REQ-M6P-004 @REQ-M6P-005 @REQ-M6P-006
  Scenario Outline: Table 4
    Given the spacecraft "m6p"
    And these values:
      | field                                | value |
      | spacecraft.wheels[*].motor.jitter_on | speed |
    And the controller "tracking"
    And the controller's "dumping gain" is <gain> 1/s
    And it starts at [-1, 33, -1] deg in the orbit frame
    And it points at <target> deg in the orbit frame
    And the reference turns at [0, <rate>, 0] deg/s
    When the simulation runs for 100 s
    Then the settling time of the Euler angle error within 0.09 deg on each axis is <settling> s within 15 % as the median of 25 seeds
    And the settling time of the rate error within 0.08 deg/s on each axis is <rate settling> s within 15 % as the median of 25 seeds
    And once the Euler angle error settles within 0.09 deg on each axis, the RMS Euler angle error is <RMS> deg within 15 % as the median of 25 seeds
    And once the rate error settles within 0.08 deg/s on each axis, the RMS rate error is <rate RMS> deg/s within 15 % as the median of 25 seeds
    And the mean signal "momentum error" is <momentum> mN m s within 15 % as the median of 25 seeds
    And the mean power is <power> W within 15 % as the median of 25 seeds

    Examples:
      | case       | gain | target       | rate | settling | rate settling | RMS     | rate RMS | momentum | power |
      | Pointing A | 0.52 | [0, 30, 0]   | 0    | 16.5     | 32.25         | 0.054   | 0.03739  | 0.144    | 0.574 |
      | Pointing B | 0    | [0, 30, 0]   | 0    | 15.75    | 32.25         | 0.05454 | 0.03757  | 0.177    | 0.542 |
      | Slew 1A    | 0.52 | [0, 30, 0]   | -0.8 | 17.25    | 12.75         | 0.058   | 0.04204  | 0.169    | 0.597 |
      | Slew 1B    | 0    | [0, 30, 0]   | -0.8 | 16.5     | 12.5          | 0.06102 | 0.03966  | 0.185    | 0.564 |
      | Slew 2A    | 0.52 | [-1, 33, -1] | -0.8 | 11       | 8.25          | 0.05843 | 0.04236  | 0.091    | 0.549 |
      | Slew 2B    | 0    | [-1, 33, -1] | -0.8 | 11       | 8.25          | 0.05947 | 0.03828  | 0.112    | 0.521 |
