covey_library(server_larpg SOURCES hub.cc registry.cc safeguard.cc PUBLIC covey_larpg covey_team)
