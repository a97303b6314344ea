# Libraries out of Python packages.

# The path of a file of an installed Python package, or nothing.
function(geopursuit_locate result package path)
  set(${result} "" PARENT_SCOPE)
  if(NOT use_pip)
    return()
  endif()
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.metadata import distribution as d; print(d('${package}').locate_file('${path}'))"
    OUTPUT_VARIABLE location OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${result} "${location}" PARENT_SCOPE)
endfunction()

# Adds the licence of a Python package whose headers are compiled in, if they came from one.
function(geopursuit_add_licence package)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.metadata import files; print(next(f.locate() for f in files('${package}') if f.name == 'LICENSE'))"
    OUTPUT_VARIABLE licence OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(licence)
    configure_file("${licence}" "${PROJECT_BINARY_DIR}/${package}-LICENSE" COPYONLY)
    set(GEOPURSUIT_NOTICES ${GEOPURSUIT_NOTICES} "${PROJECT_BINARY_DIR}/${package}-LICENSE" PARENT_SCOPE)
  endif()
endfunction()

# pip builds in a new environment each time. Headers from there, within `prefix`, would be new too,
# and all would compile again. So the target gets a copy, which changes only if their text does.
function(geopursuit_keep_headers target prefix)
  if(NOT prefix)
    return()
  endif()
  get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  list(GET folders 0 folder)
  cmake_path(IS_PREFIX prefix "${folder}" NORMALIZE is_from_pip)
  if(NOT is_from_pip)
    return()
  endif()
  string(MAKE_C_IDENTIFIER ${target} name)
  set(copy "${PROJECT_BINARY_DIR}/headers/${name}")
  file(GLOB_RECURSE headers RELATIVE "${folder}" "${folder}/*")
  foreach(header ${headers})
    cmake_path(GET header PARENT_PATH parent)
    file(MAKE_DIRECTORY "${copy}/${parent}")
    file(COPY_FILE "${folder}/${header}" "${copy}/${header}" ONLY_IF_DIFFERENT)
  endforeach()
  set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${copy}")
endfunction()

# Unpacks the source distribution of a Python package, and gives its folder. If it cannot, it gives
# nothing, and the cause in `download_failure`.
function(geopursuit_download result package version hash)
  set(${result} "" PARENT_SCOPE)
  if(NOT use_pip)
    set(download_failure "pip is not used." PARENT_SCOPE)
    return()
  endif()
  set(folder "${PROJECT_BINARY_DIR}/${package}-download")
  if(NOT EXISTS "${folder}/${package}-${version}/PKG-INFO")
    file(WRITE "${folder}/requirements.txt" "${package}==${version} --hash=sha256:${hash}")
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -m pip download --no-deps --no-binary ${package}
              --no-build-isolation --require-hashes -r requirements.txt
      WORKING_DIRECTORY "${folder}" RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
    if(failed)
      file(WRITE "${folder}/pip.log" "${log}")
      set(download_failure "pip, which needs setuptools 80 or later for that, could not fetch \
${package} ${version}: see ${folder}/pip.log." PARENT_SCOPE)
      return()
    endif()
    file(ARCHIVE_EXTRACT INPUT "${folder}/${package}-${version}.tar.gz" DESTINATION "${folder}")
  endif()
  set(${result} "${folder}/${package}-${version}" PARENT_SCOPE)
endfunction()
