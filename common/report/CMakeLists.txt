covey_library(report
  SOURCES arrange.cc central.cc history.cc json.cc json_reader.cc member_files.cc merge.cc
          outcome.cc output.cc progress.cc record.cc recorder.cc scene_result.cc summary.cc tally.cc
          page/report_page.cc page/sketch.cc page/sketch_json.cc
  PUBLIC covey_graph covey_scene
  PRIVATE covey_io covey_page covey_scene_io nlohmann_json::nlohmann_json)
covey_embed(covey_report page/camera.js page/certificate.js page/cost.js page/map.js page/paint.js
                         page/report.js page/traffic.js)
