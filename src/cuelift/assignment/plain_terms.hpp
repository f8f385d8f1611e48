// Reads the usual forms of a term without NumPy's conversions, which would outlast the solve.
#pragma once

#include <Python.h>
#include <numpy/arrayobject.h>

#include <type_traits>
#include <vector>

#include "cuelift/solver.hpp"

namespace plain_terms {

// Capacities that come as floats are not plain, since they must be checked to be whole.
template <class T>
inline bool read_number(PyObject* given, T& value) {
    if (std::is_floating_point_v<T> && PyFloat_CheckExact(given)) {
        value = T(PyFloat_AS_DOUBLE(given));
        return true;
    }
    if (!PyLong_CheckExact(given)) return false;
    int overflow;
    value = T(PyLong_AsLongLongAndOverflow(given, &overflow));
    return !overflow;
}

template <class Item, class T>
inline bool read_items(PyArrayObject* array, int dtype, std::size_t length, T* values) {
    if (PyArray_TYPE(array) != dtype) return false;
    const Item* items = static_cast<const Item*>(PyArray_DATA(array));
    for (std::size_t i = 0; i < length; ++i) values[i] = T(items[i]);
    return true;
}

template <class T>
inline bool read_row(PyObject* given, std::size_t length, std::vector<T>& values) {
    if (PyList_CheckExact(given) || PyTuple_CheckExact(given)) {
        if (std::size_t(PySequence_Fast_GET_SIZE(given)) != length) return false;
        values.resize(length);
        PyObject** items = PySequence_Fast_ITEMS(given);
        PyObject* last = nullptr;
        T number = 0;
        for (T& value : values) {
            if (*items != last && !read_number(*items, number)) return false;  // small integers are shared objects
            last = *items++;
            value = number;
        }
        return true;
    }
    if (!PyArray_CheckExact(given)) return false;
    PyArrayObject* array = reinterpret_cast<PyArrayObject*>(given);
    if (PyArray_NDIM(array) != 1 || std::size_t(PyArray_DIM(array, 0)) != length || !PyArray_ISCARRAY_RO(array)) {
        return false;
    }
    values.resize(length);
    return (std::is_floating_point_v<T> && read_items<double>(array, NPY_FLOAT64, length, values.data())) ||
           read_items<std::int64_t>(array, NPY_INT64, length, values.data());
}

// A number, or a list, tuple or array of `length` of them, which is copied into `values`. False for any other form.
template <class T>
inline bool read(PyObject* given, std::size_t length, std::vector<T>& values, cuelift::Term<T>& term) {
    if (T value; read_number(given, value)) {
        term = value;
        return true;
    }
    if (!read_row(given, length, values)) return false;
    term = values;
    return true;
}

}  // namespace plain_terms
