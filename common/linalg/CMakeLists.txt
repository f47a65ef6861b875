covey_library(linalg
  SOURCES block_matrix.cc block_pattern.cc cholesky.cc cholmod_session.cc ordered_corner.cc
          ordering.cc own_block.cc panel.cc ritz.cc schur.cc sparsify.cc symmetric_eigen.cc
          threads.cc
  PUBLIC covey_graph Eigen3::Eigen
  PRIVATE CHOLMOD BLAS::BLAS ${CMAKE_DL_LIBS})
