#pragma once

/// Marks what the shared library exports. Everything else in it is hidden, NLopt and Eigen too.
#ifndef _WIN32
#define GEOPURSUIT_API [[gnu::visibility("default")]]
#elif defined(GEOPURSUIT_BUILDING)
#define GEOPURSUIT_API __declspec(dllexport)
#else
#define GEOPURSUIT_API __declspec(dllimport)
#endif
