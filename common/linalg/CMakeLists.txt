covey_library(linalg
  SOURCES block_matrix.cc block_pattern.cc cholesky.cc cholmod_session.cc ordering.cc own_block.cc panel.cc
          schur.cc
  PUBLIC Eigen3::Eigen
  PRIVATE CHOLMOD BLAS::BLAS Boost::headers ${CMAKE_DL_LIBS})
