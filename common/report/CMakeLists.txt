covey_library(report
  SOURCES arrange.cc history.cc json.cc member_files.cc merge.cc outcome.cc output.cc progress.cc
          record.cc recorder.cc scene_result.cc summary.cc tally.cc
  PUBLIC covey_graph covey_scene
  PRIVATE covey_io covey_scene_io nlohmann_json::nlohmann_json)
