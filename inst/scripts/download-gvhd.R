# Gives download_gvhd(folder, from), which is defined beside the other downloads.
source(system.file("scripts", "download-data.R", package = "acdcselect"), local = TRUE)
