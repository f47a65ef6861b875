covey_library(page SOURCES page.cc PRIVATE fmt::fmt)
covey_embed(covey_page chart.js dom.js format.js page.css page.html)
