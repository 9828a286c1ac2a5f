packages:
  - packages/*

# Their binaries come as packages, so their install scripts have nothing to do.
ignoredBuiltDependencies:
  - '@parcel/watcher'
  - unrs-resolver
confirmModulesPurge: false
updateNotifier: false
