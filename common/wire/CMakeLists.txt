covey_library(wire SOURCES conductances.cc numbers.cc outcome.cc poses.cc
                   PUBLIC covey_base covey_geometry covey_proto)
