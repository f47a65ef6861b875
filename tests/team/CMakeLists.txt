covey_test(team SOURCES team_test.cc LINK covey_team)
