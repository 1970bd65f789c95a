# The library goes beside the package's own code, which finds it there.
folder <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
files <- c("censtau.so", "libcenstau.so.0", "symbols.rds")
file.copy(files[file.exists(files)], folder, overwrite = TRUE)
