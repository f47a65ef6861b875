covey_library(reconcile SOURCES reconcile.cc PUBLIC covey_agent PRIVATE covey_wire)
