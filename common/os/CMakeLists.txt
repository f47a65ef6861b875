covey_library(os SOURCES child.cc descriptor.cc quoting.cc signals.cc PRIVATE covey_base)
