# geopursuit::geopursuit. It is shared so that its Eigen and NLopt stay hidden from a host that has
# its own, perhaps of another version or compiled with other vector flags.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_library(geopursuit SHARED)
add_library(geopursuit::geopursuit ALIAS geopursuit)
target_link_libraries(geopursuit PRIVATE geopursuit_core)
target_compile_features(geopursuit PUBLIC cxx_std_20)
target_include_directories(geopursuit PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
set_target_properties(geopursuit PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/geopursuit")
write_basic_package_version_file(geopursuitConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
install(TARGETS geopursuit EXPORT geopursuit)
install(EXPORT geopursuit NAMESPACE geopursuit:: FILE geopursuitConfig.cmake
        DESTINATION "${package_folder}")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/geopursuitConfigVersion.cmake" DESTINATION "${package_folder}")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/cpp/include/" TYPE INCLUDE)
install(FILES "${PROJECT_SOURCE_DIR}/LICENSE" ${GEOPURSUIT_NOTICES}
        DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/geopursuit")
