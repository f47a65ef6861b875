covey_library(wire SOURCES numbers.cc outcome.cc poses.cc
                   PUBLIC covey_base covey_geometry covey_proto)
