covey_library(reconcile SOURCES measurements.cc reconcile.cc PUBLIC covey_agent covey_wire)
