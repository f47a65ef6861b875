covey_library(larpg SOURCES blocks.cc messages.cc options.cc shared_model.cc
                    PUBLIC covey_scene covey_wire)
