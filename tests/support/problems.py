"""Checks on the service's errors."""


def assert_problem(response, status, code):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json"), (
        response.text
    )
    problem = response.json()
    assert (problem["status"], problem["code"]) == (status, code)
    return problem


def pointers(response):
    return {fault["pointer"] for fault in assert_problem(response, 422, "invalid_input")["errors"]}
