covey_library(sweep
  SOURCES attempt.cc comparison.cc csv.cc grid_file.cc measures.cc page.cc progress_bar.cc runs.cc
          source.cc store.cc summary.cc sweep.cc
  PUBLIC covey_runtime
  PRIVATE covey_io covey_page covey_scene_io nlohmann_json::nlohmann_json
          tomlplusplus::tomlplusplus)
covey_embed(covey_sweep page.js)
