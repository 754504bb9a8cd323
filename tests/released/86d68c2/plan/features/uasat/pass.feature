Feature: UASat tracks a ground station
  The paper leaves the roll about the telescope open. Of the four right angles, 90 deg is the one
  at which wheel 4 is the slowest at the zenith, as the paper reports.

  Background:
    Given the spacecraft "uasat"
    And the controller "geometric"
    And it tracks a ground station at 32.19581 deg north, 110.89171 deg west, overhead at 662 s
    And the reference is rolled 90 deg about the boresight

  @REQ-UAS-001 @REQ-UAS-002 @REQ-UAS-003 @REQ-UAS-004 @REQ-UAS-005 @REQ-UAS-006 @REQ-UAS-007 @REQ-UAS-008
  @REQ-UAS-015
  Scenario: Overhead pass of Tucson
    The ranges are for the falsifier. They cover what the paper leaves open, and the spread of its Table 4.

    Given these ranges:
      | field                                 | range                              |
      | reference.roll                        | between 0 and 360 deg              |
      | environment.density                   | between 2.5e-11 and 7.5e-11 kg/m^3 |
      | spacecraft.wheels[*].speed            | between 900 and 1100 rpm           |
      | spacecraft.wheels[*].torque_gain      | between 0.91 and 1.09              |
      | spacecraft.wheels[*].coulomb_friction | between 0.2747 and 0.3195 mN m     |
    When the simulation runs for 1324 s
    Then the pointing error stays below 1 deg
    And the peak pointing error is below 0.005 deg
    And the time of the peak pointing error is 662 s within 10 s
    And the time of the minimum wheel speed of wheel 4 is 662 s within 10 s
    And no wheel speed crosses zero
    And the commanded wheel torque stays below 1e-3 N m
    And the wheel speed stays below 8000 rpm
    And the mean wheel speed between 200 s and 400 s is 750 rpm within 15 %
    And the mean wheel power is 7.08 W within 15 %

  @REQ-UAS-008
  Scenario: The pass with faster sampling
    If sampling were the main cause of the error, sampling ten times as fast would at least halve it.

    When the simulation runs for 1324 s as "as published"
    Given the controller runs every 0.025 s
    When the simulation runs for 1324 s as "ten times the rate"
    Then the peak pointing error in "ten times the rate" is below 50 % of that in "as published"

  @REQ-UAS-012
  Scenario Outline: The pass with a failed wheel
    Given <case> has failed
    When the simulation runs for 1324 s
    Then the pointing error stays below 1 deg

    Examples:
      | case    |
      | wheel 1 |
      | wheel 2 |
      | wheel 3 |
      | wheel 4 |

  @REQ-UAS-014
  Scenario: The pass with eq. 53 as printed
    Given the controller's "eq. 53 as printed" is 1
    When the simulation runs for 1324 s
    Then the peak commanded wheel torque during the last 100 s is above 1 N m
    And the report shows the pointing error

  @REQ-UAS-020 @REQ-UAS-021 @REQ-UAS-022
  Scenario: UASat's margins at the zenith
    When the simulation runs for 662 s
    Then the gain margin is at least 6 dB
    And the phase margin is at least 30 deg
    And the modulus margin is at least 0.5
