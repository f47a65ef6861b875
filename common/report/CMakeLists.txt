covey_library(report
  SOURCES json.cc merge.cc outcome.cc output.cc progress.cc record.cc recorder.cc summary.cc
          tally.cc
  PUBLIC covey_graph
  PRIVATE covey_io nlohmann_json::nlohmann_json)
