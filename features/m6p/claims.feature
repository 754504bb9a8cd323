Feature: What is claimed of the M6P's strategies

  Background:
    Given the spacecraft "m6p"
    And these values:
      | field                                | value |
      | spacecraft.wheels[*].motor.jitter_on | speed |
    And the controller "tracking"
    And it starts at [-1, 33, -1] deg in the orbit frame
    And it points at [0, 30, 0] deg in the orbit frame

  @REQ-M6P-007
  Scenario: Pointing and the two slews compared
    The plots are the counterparts of the paper's Figure 8.

    When the simulation runs for 100 s as "Pointing"
    Given the reference turns at [0, -0.8, 0] deg/s
    When the simulation runs for 100 s as "Slew 1"
    Given the reference is offset by [-1, 33, -1] deg
    When the simulation runs for 100 s as "Slew 2"
    Then the settling time of the Euler angle error within 0.09 deg on each axis in "Slew 2" is below that in "Slew 1" as the median of 25 seeds
    And the settling time of the Euler angle error within 0.09 deg on each axis in "Slew 1" is below that in "Pointing" plus that in "Slew 2" as the median of 25 seeds
    And the report shows the rate error

  @REQ-M6P-008 @REQ-M6P-009 @REQ-M6P-010
  Scenario Outline: Magnetorquers on and off
    Given the reference is offset by <target> deg
    And the reference turns at [0, <rate>, 0] deg/s
    When the simulation runs for 100 s as "on"
    Given the controller's "dumping gain" is 0 1/s
    When the simulation runs for 100 s as "off"
    Then the mean signal "momentum error" in "on" is below that in "off" as the median of 25 seeds
    And the settling time of the Euler angle error within 0.09 deg on each axis in "off" is at most that in "on" as the median of 25 seeds
    And the mean power in "off" is below that in "on" as the median of 25 seeds
    And once the Euler angle error settles within 0.09 deg on each axis, the RMS Euler angle error in "on" is below that in "off" as the median of 25 seeds

    Examples:
      | case     | target       | rate |
      | Pointing | [0, 30, 0]   | 0    |
      | Slew 1   | [0, 30, 0]   | -0.8 |
      | Slew 2   | [-1, 33, -1] | -0.8 |

  @REQ-M6P-013
  Scenario: Slew 1 with each momentum reference
    Given the reference turns at [0, -0.8, 0] deg/s
    When the simulation runs for 100 s as "updated"
    Given the controller's "updated momentum reference" is 0
    When the simulation runs for 100 s as "resting"
    Then once the Euler angle error settles within 0.09 deg on each axis, the RMS Euler angle error in "updated" is below that in "resting" as the median of 25 seeds

  @REQ-M6P-011 @REQ-M6P-014
  Scenario: Slew 1 in detail
    The plots are the counterparts of the paper's Figures 3 to 7.

    Given the reference turns at [0, -0.8, 0] deg/s
    When the simulation runs for 100 s
    Then the magnitude of the wheel speed stays above 100 rpm
    And the commanded wheel speed stays below 6500 rpm
    And once the Euler angle error settles within 0.09 deg on each axis, the ground-track error stays below 2.3 km
    And the report shows the Euler angles
    And the report shows the body rate
    And the report shows the wheel torque
    And the report shows the dipole
    And the report shows the disturbance torque
    And the report shows the kinetic energy

  @REQ-M6P-011 @REQ-M6P-014
  Scenario: Pointing for a whole orbit
    When the simulation runs for 95 min
    Then the magnitude of the wheel speed stays above 100 rpm
    And the commanded wheel speed stays below 6500 rpm
    And once the Euler angle error settles within 0.09 deg on each axis, the ground-track error stays below 1.1 km

  @REQ-M6P-040
  Scenario: Dumping a stored momentum for six orbits
    The proposition has no disturbance and no jitter. The wheels take up the starting rate, which is ours.

    Given it starts with a rate of [0.5, -0.5, 0.5] deg/s
    And there are no disturbances
    And these values:
      | field                             | value |
      | spacecraft.wheels[*].motor.jitter | 0 rpm |
    When the simulation runs for 570 min
    Then the decay rate of the signal "momentum error" after 10 min is above 0 1/s
    And the peak signal "momentum error" during the last 95 min is below 90 % of that between 10 and 105 min

  @REQ-M6P-016
  Scenario: Pointing with the wheel inertia as printed
    At that inertia the starting speeds are past the momentum limit, so the limit is lifted.

    Given these values:
      | field                               | value            |
      | spacecraft.wheels[*].inertia        | 2.2984e-4 kg m^2 |
      | spacecraft.onboard.wheel_inertia[*] | 2.2984e-4 kg m^2 |
      | spacecraft.wheels[*].max_momentum   | none             |
    When the simulation runs for 100 s
    # slewcheck: accept unearned: it shows a failure to point, which the other scenarios contrast with
    Then the peak attitude error during the last 50 s is above 1 deg

  @REQ-M6P-020 @REQ-M6P-021 @REQ-M6P-022
  Scenario: The M6P's margins while pointing
    When the simulation runs for 100 s
    Then the gain margin is at least 6 dB
    And the phase margin is at least 30 deg
    And the modulus margin is at least 0.5

  @REQ-M6P-020 @REQ-M6P-021 @REQ-M6P-022
  Scenario: The M6P's margins without magnetorquers
    Given the controller's "dumping gain" is 0 1/s
    When the simulation runs for 100 s
    Then the gain margin is at least 6 dB
    And the phase margin is at least 30 deg
    And the modulus margin is at least 0.5
