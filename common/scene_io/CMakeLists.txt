covey_library(scene_io SOURCES bal.cc colmap.cc fields.cc files.cc native.cc
                       PUBLIC covey_scene PRIVATE covey_io)
