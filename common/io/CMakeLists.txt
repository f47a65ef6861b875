covey_library(io
  SOURCES atomic_file.cc dpgo_csv.cc edges_csv.cc g2o_reader.cc g2o_writer.cc graph_builder.cc
          graph_file.cc graph_lines.cc gzip.cc line_reader.cc line_writer.cc pose_text.cc
          team_input.cc text.cc toro.cc trajectory_file.cc tum.cc
  PUBLIC covey_graph
  PRIVATE Boost::headers ZLIB::ZLIB)
