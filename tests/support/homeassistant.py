"""Keeps count of what is announced to Home Assistant. tests/homeassistant runs a real one."""

import re
from collections import namedtuple

from .waiting import wait_until

Entity = namedtuple("Entity", "config")


class HomeAssistant:
    """Knows what `client` has received. Like the real one, it keeps what a config just omits."""

    def __init__(self, client, prefix="homeassistant"):
        self.client, self.prefix = client, prefix

    @property
    def announcements(self):
        return self.client.on(f"{self.prefix}/device/+/config")

    @property
    def entities(self):
        """By entity id, which Home Assistant makes of the device's name and the entity's."""
        devices = {}
        for message in self.announcements:
            if message.text:
                self._update(devices.setdefault(message.topic, {}), message.json)
            else:
                devices.pop(message.topic, None)
        entities = [entity for device in devices.values() for entity in device.values()]
        assert len({entity.config["unique_id"] for entity in entities}) == len(entities)
        return self._by_id(entities)

    @staticmethod
    def _update(device, config):
        for name, component in config["components"].items():
            if len(component) > 1:
                device[component["platform"], name] = Entity({"device": config["device"],
                                                              **component})
            else:
                device.pop((component["platform"], name), None)

    @staticmethod
    def _by_id(entities):
        named = {}
        for entity in entities:
            words = f"{entity.config['device']['name']} {entity.config['name']}".lower()
            entity_id = f"{entity.config['platform']}.{re.sub('[^a-z0-9]+', '_', words)}"
            while entity_id in named:
                entity_id += "_2"
            named[entity_id] = entity
        return named

    def __getitem__(self, entity_id):
        return wait_until(lambda: self.entities.get(entity_id),
                          lambda: f"{entity_id} among {list(self.entities)}")

    def announce_birth(self, **options):
        self.client.publish(f"{self.prefix}/status", "online", **options)
