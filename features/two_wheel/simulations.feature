Feature: UoSAT-12 on two wheels
  Three wheels take it to the offset. At 500 s the z wheel fails, and a two-wheel law takes over.
  The paper does not give the three-wheel law, so its gains and profile are ours.
  Every run lasts until its law has converged, which takes the min-norm laws longer.

  Background:
    Given the spacecraft "uosat12"
    And the controller "quaternion PD"
    And the controller's "kp" is 2 N m/rad
    And the controller's "kd" is 15 N m s/rad
    And wheel 3 loses power at 500 s, and the controller is told after 0 s

  Rule: From the quaternion as printed, scaled to unit length

    Background:
      Given it points at the quaternion [0.8246, 0.2, 0.2, 0.2]
      And the slew is limited to 0.3 deg/s and 0.01 deg/s^2
      And from 500 s it points at [0, 0, 0] deg

    @REQ-TWO-001 @REQ-TWO-005 @REQ-TWO-016
    Scenario: Zero-momentum law from the printed quaternion
      The plots are the counterparts of the paper's Figures 1 and 2.

      Given from 500 s the controller is "two-wheel zero-momentum"
      When the simulation runs for 10500 s
      Then the attitude error settles within 1 deg on each axis in 10000 s after 500 s
      And the settling time of the attitude error within 22.96 deg after 500 s is 2452.1 s within 15 %
      And the settling time of the attitude error within 16.22 deg after 500 s is 2956.5 s within 15 %
      And the attitude error stays below 0.001 deg during the last 1000 s
      And the report shows the control torque

    @REQ-TWO-002 @REQ-TWO-005 @REQ-TWO-012 @REQ-TWO-016
    Scenario: Rate tracking from the printed quaternion
      The plots are the counterparts of the paper's Figures 3 and 4.

      Given from 500 s the controller is "two-wheel rate tracking"
      When the simulation runs for 10500 s
      Then the attitude error settles within 1 deg on each axis in 10000 s after 500 s
      And the settling time of the attitude error within 22.96 deg after 500 s is 2918.8 s within 15 %
      And the settling time of the attitude error within 16.22 deg after 500 s is 7072.9 s within 15 %
      And the attitude error stays below 0.001 deg during the last 1000 s
      And the body rate stays below 0.53 deg/s after 500 s
      And the report shows the control torque

    @REQ-TWO-003
    Scenario: Min-norm law from the printed quaternion
      Given from 500 s the controller is "two-wheel min-norm"
      When the simulation runs for 30500 s
      # slewcheck: accept unearned: only a dead run stays at its start, which is the goal: by 500 s this one is 45 deg from it
      Then the settling time of the attitude error within 1 deg on each axis after 500 s is below 30000 s
      And the attitude error stays below 0.001 deg during the last 1000 s

    @REQ-TWO-003 @REQ-TWO-005
    Scenario: Scheduled law from the printed quaternion
      The plots are the counterparts of the paper's Figures 5 and 6.

      Given from 500 s the controller is "two-wheel scheduled min-norm"
      When the simulation runs for 30500 s
      Then the settling time of the attitude error within 1 deg on each axis after 500 s is below 30000 s
      And the attitude error stays below 0.001 deg during the last 1000 s
      And the settling time of the attitude error within 22.96 deg after 500 s is 521.5 s within 15 %
      And the settling time of the attitude error within 16.22 deg after 500 s is 1748.4 s within 15 %
      And the report shows the control torque

    @REQ-TWO-011
    Scenario Outline: With a wider saturation
      Given from 500 s the controller is "two-wheel <case>"
      And the controller's "a" is 0.05
      When the simulation runs for 10500 s
      # slewcheck: accept unearned: only a dead run stays at its start, which is the goal: by 500 s this one is 45 deg from it
      Then the attitude error settles within 1 deg on each axis in 10000 s after 500 s

      Examples:
        | case               |
        | min-norm           |
        | scheduled min-norm |

    @REQ-TWO-006
    Scenario Outline: Torque from the printed quaternion
      Given from 500 s the controller is "two-wheel <law>"
      When the simulation runs for 30500 s
      Then the integral of the control torque after 500 s is <torque> N m s within 15 %

      Examples:
        | case                      | law                | torque |
        | zero-momentum, quaternion | zero-momentum      | 19.2   |
        | rate tracking, quaternion | rate tracking      | 19.62  |
        | scheduled, quaternion     | scheduled min-norm | 9.84   |

    @REQ-TWO-007
    Scenario: The scheduled law against the zero-momentum law
      The plots are the counterparts of the paper's Figure 7.

      Given from 500 s the controller is "two-wheel zero-momentum"
      When the simulation runs for 30500 s as "zero-momentum"
      Given from 500 s the controller is "two-wheel scheduled min-norm"
      When the simulation runs for 30500 s as "scheduled"
      Then after 500 s, the settling time of the attitude error within 16.22 deg in "scheduled" is at most 68 % of that in "zero-momentum"
      And after 500 s, the integral of the control torque in "scheduled" is below that in "zero-momentum"

    @REQ-TWO-013 @REQ-TWO-014
    Scenario: Rate tracking against the other laws
      The plots are the counterparts of the paper's Figures 8 and 9.

      Given from 500 s the controller is "two-wheel zero-momentum"
      When the simulation runs for 30500 s as "zero-momentum"
      Given from 500 s the controller is "two-wheel scheduled min-norm"
      When the simulation runs for 30500 s as "scheduled"
      Given from 500 s the controller is "two-wheel rate tracking"
      When the simulation runs for 30500 s as "rate tracking"
      Then after 500 s, the settling time of the attitude error within 16.22 deg in "rate tracking" is above that in "zero-momentum"
      And after 500 s, the integral of the control torque in "rate tracking" is above that in "zero-momentum"
      And after 500 s, the overshoot of the yaw error in "rate tracking" is above that in "scheduled"
      And the report shows the roll error against the yaw error

    @REQ-TWO-008
    Scenario Outline: Slower sampling
      Given from 500 s the controller is "two-wheel zero-momentum"
      And the controller runs every <period>
      When the simulation runs for 10500 s
      Then the settling time of the attitude error within 1 deg after 500 s is <outcome> 10000 s

      Examples:
        | case         | period | outcome |
        | works at 5 s | 5 s    | below   |
        | lost at 10 s | 10 s   | above   |

  Rule: From 20 deg on each axis, as the text has it

    Background:
      Given it points at [20, 20, 20] deg
      And the slew is limited to 0.3 deg/s and 0.01 deg/s^2
      And from 500 s it points at [0, 0, 0] deg

    @REQ-TWO-005 @REQ-TWO-006
    Scenario Outline: From 20 deg
      Given from 500 s the controller is "two-wheel <law>"
      When the simulation runs for 30500 s
      Then the settling time of the attitude error within 0.5 deg on each axis after 500 s is <time> s within 15 %
      And the integral of the control torque after 500 s is <torque> N m s within 15 %

      Examples:
        | case                  | law                | time   | torque |
        | zero-momentum, 20 deg | zero-momentum      | 2452.1 | 19.2   |
        | rate tracking, 20 deg | rate tracking      | 2918.8 | 19.62  |
        | scheduled, 20 deg     | scheduled min-norm | 521.5  | 9.84   |
