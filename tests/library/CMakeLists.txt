covey_test(library SOURCES library_test.cc LINK libcovey covey_test_support)
