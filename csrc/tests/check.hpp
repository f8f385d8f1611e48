// Checks that stay on in every build type.
#pragma once

#include <stdexcept>
#include <string>

#define CHECK(condition) \
    ((condition) ? void() : throw std::runtime_error(__FILE__ ":" + std::to_string(__LINE__) + ": " #condition))

// The message of the std::invalid_argument that the call throws, or nothing.
template <class Call>
std::string refusal(Call call) {
    try {
        call();
    } catch (const std::invalid_argument& error) {
        return error.what();
    }
    return "";
}

inline bool mentions(const std::string& message, const char* words) { return message.find(words) != std::string::npos; }
