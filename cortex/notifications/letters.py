"""Writes the message for a queued mail, from what its recipient may see and wants at this moment."""

from django.conf import settings
from django.core.mail import EmailMessage

from cortex.accounts.actions.passwords import password_link_message
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal
from cortex.core.mail import absolute_url, compose
from cortex.notifications.models import Mail, Notification
from cortex.notifications.preferences import preferences_of, unsubscribe_token
from cortex.notifications.wording import put_in_words, with_subjects


def write(mail: Mail) -> EmailMessage | None:
    """None if there is no longer anything to say, or anyone to say it to."""
    if mail.notification_id is None:
        return password_link_message(email=mail.password_link_for)
    row = Notification.objects.filter(id=mail.notification_id)
    person = Principal.objects.filter(id__in=row.values("recipient_id")).exclude(email="").first()
    if person is None:
        return None
    actor = Actor.of(person)
    notification = with_subjects(row.visible_to(actor)).first()
    if notification is None or not preferences_of(person.id)[notification.kind].mail:
        return None
    told = put_in_words(actor, [notification], for_mail=True)[notification.id]
    unsubscribe_url = absolute_url("unsubscribe", unsubscribe_token(person.id, notification.kind))
    return compose(
        to=person.email,
        subject=told.headline,
        template="notifications/mail/notification.txt",
        html_template="notifications/mail/notification.html",
        # The same on every attempt, so that a mail client can drop a repeat.
        message_id=notification.id,
        headers={"List-Unsubscribe": f"<{unsubscribe_url}>", "List-Unsubscribe-Post": "List-Unsubscribe=One-Click"},
        told=told,
        base_url=settings.BASE_URL,
        unsubscribe_url=unsubscribe_url,
    )
