quietly <- function(call) suppressWarnings(call, classes = "censtau_warning")
