// Tables that are made once in a process, and never change.
#pragma once

#include <atomic>
#include <memory>

namespace geopursuit {

// The table in a slot, which is made if there is none. There is no lock, since a fork could leave
// it held: threads that race each make one, and all but the first drop theirs.
template <class Table, class... Arguments>
std::shared_ptr<const Table> keep_once(std::atomic<const Table*>& slot,
                                       const Arguments&... arguments) {
  const Table* table = slot.load();
  if (table == nullptr) {
    auto made = std::make_unique<const Table>(arguments...);
    if (slot.compare_exchange_strong(table, made.get())) table = made.release();
  }
  return {std::shared_ptr<void>(), table};
}

}  // namespace geopursuit
