import pickle
from string import Formatter

from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, catalogue, listed, translated
from scripts.update_messages import templates


def test_every_message_has_a_translation_and_every_translation_a_message():
    assert set(templates()) ^ catalogue("zh").keys() == set()


def test_a_translation_has_the_values_of_its_message():
    def names(template):
        return {name for _text, name, _spec, _conversion in Formatter().parse(template) if name}

    assert [each for each, chinese in catalogue("zh").items() if names(each) != names(chinese)] == []


def test_a_message_is_still_translated_after_it_was_stored_or_sent_to_another_process():
    message = _("Load of {name}", name=listed(["{users} text", _("Fee")]))
    chinese = translated(message, "zh")
    stored = Notice.model_validate_json(Notice(code="any", message=message).model_dump_json())
    sent = pickle.loads(pickle.dumps(Fault(pointer="", detail=message)))

    assert stored.message == sent.detail == "Load of {users} text, Fee"
    assert "{users} text" in chinese
    assert "Load" not in chinese
    assert "Fee" not in chinese
    assert stored.model_dump(context={"language": "zh"})["message"] == chinese
    assert sent.model_dump(context={"language": "zh"})["detail"] == chinese
