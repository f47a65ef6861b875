covey_test(linalg SOURCES cholesky_test.cc sparsify_test.cc LINK covey_linalg covey_graph)
