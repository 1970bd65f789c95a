cens_devices <- function() {
  do.call(rbind, lapply(.Call(call_devices), list2DF))
}
